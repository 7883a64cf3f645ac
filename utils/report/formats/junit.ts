import type { Finding, PageReport, Report } from '../../model/report';
import { printable } from './printable';
import { signInLines } from './sign-in-wording';
import { describeLocation, describeUnread, describeVerdict } from './wording';

interface TestCase {
  name: string;
  outcome: 'passed' | 'failure' | 'error' | 'skipped';
  message: string;
  type?: string;
  details?: string[];
}

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

function escape(text: string): string {
  return printable(text).replace(/[<>&"]/g, (char) => ENTITIES[char] ?? char);
}

function element(
  name: string,
  attributes: Record<string, string | number | undefined>,
  content = '',
): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escape(String(value))}"`,
  );
  return `<${name}${written.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

function output(lines: string[]): string {
  return element('system-out', {}, lines.map(escape).join('\n'));
}

function findingCase({ rule, severity, message, fix, location, suppressed }: Finding): TestCase {
  const name = location ? `${rule}: ${describeLocation(location)}` : rule;
  if (suppressed) return { name, outcome: 'skipped', message: `Suppressed: ${suppressed.reason}` };
  const outcome = severity === 'info' ? 'passed' : 'failure';
  return { name, outcome, message, type: severity, details: [message, `Fix: ${fix}`] };
}

/** Says whether the page was audited at all, so that a page without findings is not an empty suite. */
function auditCase(page: PageReport): TestCase {
  const outcome = (
    { complete: 'passed', error: 'error', incomplete: 'skipped', 'no-tokens': 'skipped' } as const
  )[page.status];
  const message = page.error ?? describeVerdict(page);
  return {
    name: 'audit',
    outcome,
    message,
    details: [message, ...signInLines(page), ...describeUnread(page)],
  };
}

/** CI systems fold cases of one name into one. */
function numberRepeats(cases: TestCase[]): TestCase[] {
  const seen = new Map<string, number>();
  return cases.map((testCase) => {
    const times = (seen.get(testCase.name) ?? 0) + 1;
    seen.set(testCase.name, times);
    return times > 1 ? { ...testCase, name: `${testCase.name} (${times})` } : testCase;
  });
}

function writeCase({ name, outcome, message, type, details = [] }: TestCase, classname: string): string {
  const result =
    outcome === 'passed'
      ? output(details)
      : element(outcome, { message, type }, details.map(escape).join('\n'));
  return `    ${element('testcase', { name, classname }, result)}\n`;
}

function totals(cases: TestCase[]): Record<string, number> {
  const having = (wanted: TestCase['outcome']): number =>
    cases.filter(({ outcome }) => outcome === wanted).length;
  return {
    tests: cases.length,
    failures: having('failure'),
    errors: having('error'),
    skipped: having('skipped'),
  };
}

/** A suite for each page and a case for each finding. Every finding above `info` fails, whatever the gate. */
export function renderJunit({ tool, pages }: Report): string {
  const suites = pages.map((page) => ({
    page,
    cases: numberRepeats([auditCase(page), ...page.findings.map(findingCase)]),
  }));
  const written = suites.map(({ page, cases }) => {
    const checks = output(['Check by hand:', ...page.checkByHand.map((check) => `- ${check}`)]);
    const content = `\n${cases.map((testCase) => writeCase(testCase, page.url)).join('')}    ${checks}\n  `;
    return `  ${element('testsuite', { name: page.url, ...totals(cases) }, content)}\n`;
  });
  const attributes = { name: tool.name, ...totals(suites.flatMap(({ cases }) => cases)) };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', attributes, `\n${written.join('')}`)}\n`;
}

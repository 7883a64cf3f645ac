import type { Finding, PageReport, Report } from '../../model/report';
import type { Token } from '../../model/token';
import { TYPE_LABELS, type Severity } from '../../model/vocabulary';
import { printable } from './printable';
import {
  activeFindings,
  checksByHand,
  count,
  describeArithmetic,
  describeExpiry,
  describeLocation,
  describeVerdict,
  notesOf,
  personalDataOf,
  shortFingerprint,
} from './wording';

type Style = Severity | 'heading' | 'quiet';
/** Every text passes through it, so that only our own escapes reach a terminal. */
type Paint = (text: string, style?: Style) => string;

const ANSI: Record<Style, string> = {
  critical: '1;31',
  high: '31',
  medium: '33',
  low: '36',
  info: '2',
  heading: '1',
  quiet: '2',
};

const plain: Paint = (text) => printable(text);
const colored: Paint = (text, style) => (style ? `\x1b[${ANSI[style]}m${plain(text)}\x1b[0m` : plain(text));

export function renderText({ pages }: Report, { color = false, width = Infinity } = {}): string {
  const paint = color ? colored : plain;
  const section = (title: string, lines: string[]): string[] =>
    lines.length === 0 ? [] : ['', paint(title, 'heading'), ...indent(lines)];
  const bullets = (lines: string[]): string[] => lines.map((line) => paint(`- ${line}`));

  const lines = pages.flatMap((page) => [
    '',
    ...headLines(page, paint),
    ...indent([
      ...section(
        'Findings',
        page.findings.flatMap((finding) => findingLines(finding, paint)),
      ),
      ...section(
        'Tokens',
        page.tokens.flatMap((token) => tokenLines(token, page.capturedAt, paint)),
      ),
      ...notesOf(page).flatMap((note) => section(note.title, bullets(note.lines))),
    ]),
  ]);
  const summary = pages.length > 1 ? section('Summary', bullets(pages.map(summaryLine))) : [];
  const checks = section(
    'Check by hand (a browser cannot see these)',
    checksByHand(pages).map((check) => paint(`[ ] ${check}`)),
  );
  return `${[...lines, ...summary, ...checks]
    .slice(1)
    .flatMap((line) => wrap(line, width))
    .join('\n')}\n`;
}

export function findingToText(finding: Finding): string {
  return findingLines(finding, plain).join('\n');
}

function indent(lines: string[], width = 2): string[] {
  return lines.map((line) => line && ' '.repeat(width) + line);
}

/** Breaks at spaces and keeps the indent. Colour codes count as text, which only ends such a line early. */
function wrap(line: string, width: number): string[] {
  if (line.length <= width) return [line];
  const margin = ' '.repeat(/^ *(?:- |\[ \] )?/.exec(line)?.[0].length ?? 0);
  const lines = [''];
  for (const word of line.split(/(?<=\S)(?= )/)) {
    const last = lines.at(-1) ?? '';
    if (last.length <= margin.length || last.length + word.length <= width) lines[lines.length - 1] += word;
    else lines.push(margin + word.trimStart());
  }
  return lines;
}

function headLines(page: PageReport, paint: Paint): string[] {
  const arithmetic = describeArithmetic(page);
  const verdict = page.error ? `: ${page.error}` : `, profile ${page.profile}`;
  return [
    paint(page.url, 'heading'),
    ...indent([
      paint(describeVerdict(page) + verdict, page.error ? 'high' : undefined),
      ...(arithmetic ? [paint(arithmetic, 'quiet')] : []),
    ]),
  ];
}

function findingLines(
  { severity, rule, message, fix, location, suppressed }: Finding,
  paint: Paint,
): string[] {
  const details = [
    message,
    ...(location ? [`At: ${describeLocation(location)}`] : []),
    suppressed ? `Suppressed: ${suppressed.reason}` : `Fix: ${fix}`,
  ];
  return [
    `${paint(severity.padEnd(8), suppressed ? 'quiet' : severity)}  ${paint(rule, 'heading')}`,
    ...indent(
      details.map((line) => paint(line)),
      10,
    ),
  ];
}

function tokenLines(token: Token, now: number, paint: Paint): string[] {
  const personalData = personalDataOf(token);
  const facts = [TYPE_LABELS[token.type], token.format, describeExpiry(token, now)].join(', ');
  return [
    paint(
      `${shortFingerprint(token.fingerprint)}  ${facts}${personalData && `; personal data: ${personalData}`}`,
    ),
    ...indent(
      token.locations.map((location) => paint(describeLocation(location), 'quiet')),
      10,
    ),
  ];
}

function summaryLine(page: PageReport): string {
  const findings = page.status === 'error' ? '' : `, ${count(activeFindings(page).length, 'finding')}`;
  return `${page.url}: ${describeVerdict(page)}${findings}`;
}

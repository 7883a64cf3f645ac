// The report for a ticket or a pull request.
import type { Finding, PageReport, Report } from '../../model/report';
import { TYPE_LABELS, type Severity } from '../../model/vocabulary';
import { groupByPages, groupByRule, type PageGroup, type RuleGroup, type Statement } from './grouping';
import { type Note, notesOf, overviewOf } from './notes';
import { describeAllPages, pageNames } from './page-names';
import { printable } from './printable';
import { signInLabel, signInLines } from './sign-in-wording';
import {
  checksByHand,
  describeArithmetic,
  describeExpiry,
  describeLocation,
  describeVerdict,
  personalDataOf,
  shortFingerprint,
  SUMMARY_COLUMNS,
  summaryCells,
} from './wording';

const TOKEN_COLUMNS = ['Fingerprint', 'Type', 'Format', 'Where', 'Expiry', 'Personal data'];
const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };
// Inline markup, the start of an autolink, and what would open a block at the start of a line.
const MARKUP = /[\\`*[\]|~$<>&]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\/\/)|(?<=www)\.|^[#+=-]|(?<=^\d+)[.)]/gi;
const MENTION = /(?<![\w@])@[a-z\d][a-z\d-]*/gi;

/** A page's text can become neither markup, a link nor a mention. */
function escape(text: string): string {
  return printable(text)
    .trim()
    .replace(MARKUP, (char) => ENTITIES[char] ?? `\\${char}`)
    .replace(MENTION, '`$&`');
}

/** A code span, unless a lenient renderer could be led out of one. */
function code(text: string): string {
  return /^[^`|<]+$/.test(text) ? `\`${printable(text)}\`` : escape(text);
}

/** Our own sentences, in which backticks mark code. */
function prose(text: string): string {
  return text
    .split(/( ?`[^`|<]+` ?)/)
    .map((part, index) => (index % 2 === 1 ? printable(part) : escape(part)))
    .join('');
}

function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function section(heading: string, blocks: string[]): string[] {
  return blocks.some(Boolean) ? [heading, ...blocks] : [];
}

function listPages(pages: number[], names: string[]): string {
  return describeAllPages(pages, names.length) ?? pages.map((page) => code(names[page] ?? '')).join(', ');
}

/** The group's items as a list, then its pages where the report has several. */
function onPages<Item>(
  { items, pages }: PageGroup<Item>,
  names: string[],
  write: (item: Item) => string,
): string[] {
  const list = items.map((item) => `- ${write(item)}`).join('\n');
  const label = pages.length === 1 ? 'Page' : 'Pages';
  return names.length > 1 ? [list, `**${label}:** ${listPages(pages, names)}`] : [list];
}

function statement(
  { finding: { severity, message, suppressed }, places }: Statement,
  worst: Severity,
): string {
  return [
    `${severity === worst ? '' : `(${severity}) `}${escape(message)}`,
    ...places.map((place) => `**At:** ${code(place)}`),
    ...(suppressed ? [`**Suppressed:** ${escape(suppressed.reason)}`] : []),
  ].join('\n  - ');
}

function ruleBlocks({ worst, fixes }: RuleGroup, names: string[]): string[] {
  const { severity, title, rule, why, references } = worst;
  const links = references.map((link) => `[${escape(link.title)}](<${printable(link.url)}>)`);
  return [
    `#### ${severity.toUpperCase()}: ${prose(title)} (${code(rule)})`,
    ...fixes.flatMap(({ fix, groups }) => [
      ...groups.flatMap((group) => onPages(group, names, (item) => statement(item, severity))),
      `**Fix:** ${prose(fix)}`,
    ]),
    `**Why:** ${prose(why)}`,
    ...(links.length > 0 ? [`**Sources:** ${links.join(', ')}`] : []),
  ];
}

export function findingToMarkdown(finding: Finding): string {
  return groupByRule([{ findings: [finding] }])
    .flatMap((group) => ruleBlocks(group, []))
    .join('\n\n');
}

function tokenRows({ tokens, capturedAt }: PageReport): string[][] {
  return tokens.map((token) => [
    code(shortFingerprint(token.fingerprint)),
    TYPE_LABELS[token.type],
    escape(token.format),
    token.locations.map((location) => code(describeLocation(location))).join(', '),
    describeExpiry(token, capturedAt),
    escape(personalDataOf(token)),
  ]);
}

function tokenTable(pages: PageReport[], names: string[]): string {
  const ifSeveral = (cell: string): string[] => (pages.length > 1 ? [cell] : []);
  const rows = groupByPages(pages.map(tokenRows)).flatMap((group) =>
    group.items.map((cells) => [...cells, ...ifSeveral(listPages(group.pages, names))]),
  );
  return rows.length > 0 ? table([...TOKEN_COLUMNS, ...ifSeveral('Pages')], rows) : '';
}

function noteBlocks({ title, groups }: Note, names: string[]): string[] {
  return [`### ${title}`, ...groups.flatMap((group) => onPages(group, names, escape))];
}

function headBlocks(page: PageReport): string[] {
  return [
    `## ${code(page.url)}`,
    `**${describeVerdict(page)}**, profile ${code(page.profile)}`,
    escape(page.error ?? describeArithmetic(page) ?? ''),
    signInLines(page)
      .map((line) => `- ${escape(line)}`)
      .join('\n'),
  ];
}

function summaryBlocks(pages: PageReport[], names: string[]): string[] {
  const rows = pages.map((page, index) => [
    code(names[index] ?? ''),
    ...summaryCells(page),
    signInLabel(page),
    code(page.profile),
  ]);
  return [
    '## Summary',
    table(['Page', ...SUMMARY_COLUMNS, 'Sign-in', 'Profile'], rows),
    ...overviewOf(pages).flatMap((note) => noteBlocks(note, names)),
  ];
}

export function renderMarkdown({ pages }: Report): string {
  const names = pageNames(pages);
  const findings = groupByRule(pages).flatMap((group) => ruleBlocks(group, names));
  const checks = checksByHand(pages).map((check) => `- [ ] ${prose(check)}`);
  const blocks = [
    '# Tokenscope report',
    ...(pages.length > 1 ? summaryBlocks(pages, names) : pages.flatMap(headBlocks)),
    ...section('### Findings', findings),
    ...section('### Tokens', [tokenTable(pages, names)]),
    ...notesOf(pages).flatMap((note) => noteBlocks(note, names)),
    ...section('## Check by hand', [checks.join('\n')]),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

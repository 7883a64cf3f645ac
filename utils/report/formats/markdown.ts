import type { Finding, PageReport, Report } from '../../model/report';
import { TYPE_LABELS } from '../../model/vocabulary';
import { printable } from './printable';
import {
  activeFindings,
  checksByHand,
  describeArithmetic,
  describeExpiry,
  describeLocation,
  describeVerdict,
  notesOf,
  personalDataOf,
  shortFingerprint,
} from './wording';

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

export function findingToMarkdown(finding: Finding): string {
  const { severity, title, rule, message, location, why, fix, references, suppressed } = finding;
  const links = references.map((link) => `[${escape(link.title)}](<${printable(link.url)}>)`);
  const details = [
    suppressed && `- **Suppressed:** ${escape(suppressed.reason)}`,
    location && `- **At:** ${code(describeLocation(location))}`,
    `- **Why:** ${prose(why)}`,
    `- **Fix:** ${prose(fix)}`,
    links.length > 0 && `- **References:** ${links.join(', ')}`,
  ];
  const heading = `#### ${severity.toUpperCase()}: ${prose(title)} (${code(rule)})`;
  return [heading, escape(message), details.filter(Boolean).join('\n')].join('\n\n');
}

function tokenTable({ tokens, capturedAt }: PageReport): string {
  const rows = tokens.map((token) => [
    code(shortFingerprint(token.fingerprint)),
    TYPE_LABELS[token.type],
    escape(token.format),
    token.locations.map((location) => code(describeLocation(location))).join(', '),
    describeExpiry(token, capturedAt),
    escape(personalDataOf(token)),
  ]);
  return rows.length > 0
    ? table(['Fingerprint', 'Type', 'Format', 'Where', 'Expiry', 'Personal data'], rows)
    : '';
}

function pageBlocks(page: PageReport): string[] {
  return [
    `## ${code(page.url)}`,
    `**${describeVerdict(page)}**, profile ${code(page.profile)}`,
    escape(page.error ?? describeArithmetic(page) ?? ''),
    ...section('### Findings', page.findings.map(findingToMarkdown)),
    ...section('### Tokens', [tokenTable(page)]),
    ...notesOf(page).flatMap(({ title, lines }) => [
      `### ${title}`,
      lines.map((line) => `- ${escape(line)}`).join('\n'),
    ]),
  ];
}

export function renderMarkdown({ pages }: Report): string {
  const rows = pages.map((page) => [
    code(page.url),
    describeVerdict(page),
    String(page.tokens.length),
    String(activeFindings(page).length),
  ]);
  const checks = checksByHand(pages).map((check) => `- [ ] ${prose(check)}`);
  const blocks = [
    '# Tokenscope report',
    pages.length > 1 && table(['Page', 'Result', 'Tokens', 'Findings'], rows),
    ...pages.flatMap(pageBlocks),
    ...section('## Check by hand', [checks.join('\n')]),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

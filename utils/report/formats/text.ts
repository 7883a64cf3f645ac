// The report for a terminal.
import type { Finding, PageReport, Report } from '../../model/report';
import type { Token } from '../../model/token';
import { TYPE_LABELS, type Severity } from '../../model/vocabulary';
import {
  distinctFindings,
  groupByPages,
  groupByRule,
  type PageGroup,
  type RuleGroup,
  type Statement,
} from './grouping';
import { type Note, notesOf, overviewOf } from './notes';
import { describeAllPages, pageNames } from './page-names';
import { printable } from './printable';
import { signInLabel, signInLines } from './sign-in-wording';
import {
  checksByHand,
  count,
  describeArithmetic,
  describeExpiry,
  describeLocation,
  describeVerdict,
  personalDataOf,
  shortFingerprint,
  SUMMARY_COLUMNS,
  summaryCells,
} from './wording';
import { wrap } from './wrap';

export interface TextOptions {
  color?: boolean;
  width?: number;
  /** Gives the `info` findings as a count. */
  foldInfo?: boolean;
}

type Style = Severity | 'heading' | 'quiet';

const ANSI: Record<Style, string> = {
  critical: '1;31',
  high: '31',
  medium: '33',
  low: '36',
  info: '2',
  heading: '1',
  quiet: '2',
};
/** The width of a severity or a fingerprint, and two spaces. */
const LABEL_WIDTH = 10;

function indent(lines: string[], width = 2): string[] {
  return lines.map((line) => line && ' '.repeat(width) + line);
}

function spaced(blocks: string[][]): string[] {
  return blocks.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1);
}

/** The first value follows the label, and the others stand under it. */
function labelled(label: string, values: string[]): string[] {
  return values.map((value, index) => (index === 0 ? `${label}: ` : ' '.repeat(label.length + 2)) + value);
}

function describeToken(token: Token, now: number): { facts: string; places: string[] } {
  const personalData = personalDataOf(token);
  const facts = [TYPE_LABELS[token.type], token.format, describeExpiry(token, now)].join(', ');
  return {
    facts: `${shortFingerprint(token.fingerprint)}  ${facts}${personalData && `; personal data: ${personalData}`}`,
    places: token.locations.map(describeLocation),
  };
}

class TextWriter {
  private readonly names: string[];

  constructor(
    private readonly pages: PageReport[],
    private readonly options: TextOptions = {},
  ) {
    this.names = pageNames(pages);
  }

  report(): string[] {
    const { pages } = this;
    const [first] = pages;
    const body = [
      this.section('Findings', this.findings()),
      this.section('Tokens', this.tokens()),
      ...notesOf(pages).map(this.note),
    ];
    const checks = checksByHand(pages).map((check) => this.paint(`[ ] ${check}`));
    return spaced([
      ...(first && pages.length === 1
        ? [this.head(first), indent(spaced(body))]
        : [this.section('Summary', this.summary()), ...overviewOf(pages).map(this.note), ...body]),
      this.section('Check by hand (a browser cannot see these)', checks),
    ]);
  }

  rule = ({ worst, fixes }: RuleGroup): string[] => {
    const { severity, title, rule, suppressed } = worst;
    const details = fixes.flatMap(({ fix, groups }) => [
      ...groups.flatMap((group) => this.onPages(group, (statement) => this.statement(statement, severity))),
      ...(suppressed ? [] : [this.paint(`Fix: ${fix}`)]),
    ]);
    const mark = this.severity(severity, suppressed ? 'quiet' : severity);
    return [
      `${mark}${this.paint(title, 'heading')} ${this.paint(`(${rule})`, 'quiet')}`,
      ...indent(details, LABEL_WIDTH),
    ];
  };

  /** Every text passes through it, so that only our own escapes reach a terminal. */
  private paint(text: string, style?: Style): string {
    return style && this.options.color ? `\x1b[${ANSI[style]}m${printable(text)}\x1b[0m` : printable(text);
  }

  private severity(severity: Severity, style: Style): string {
    return this.paint(severity, style) + ' '.repeat(LABEL_WIDTH - severity.length);
  }

  private section(title: string, lines: string[]): string[] {
    return lines.length === 0 ? [] : [this.paint(title, 'heading'), ...indent(lines)];
  }

  /** The group's items, then its pages where the report has several. */
  private onPages<Item>({ items, pages }: PageGroup<Item>, write: (item: Item) => string[]): string[] {
    const { names } = this;
    const lines = items.flatMap(write);
    if (names.length <= 1) return lines;
    const all = describeAllPages(pages, names.length);
    const listed = (all ? [all] : pages.map((page) => names[page] ?? '')).map((name) =>
      this.paint(name, 'quiet'),
    );
    return [...lines, ...indent(labelled(pages.length === 1 ? 'Page' : 'Pages', listed))];
  }

  private note = ({ title, groups }: Note): string[] =>
    this.section(
      title,
      spaced(groups.map((group) => this.onPages(group, (line) => [this.paint(`- ${line}`)]))),
    );

  private head(page: PageReport): string[] {
    const arithmetic = describeArithmetic(page);
    const verdict = page.error ? `: ${page.error}` : `, profile ${page.profile}`;
    return [
      this.paint(page.url, 'heading'),
      ...indent([
        this.paint(describeVerdict(page) + verdict, page.error ? 'high' : undefined),
        ...(arithmetic ? [this.paint(arithmetic, 'quiet')] : []),
        ...signInLines(page).map((line) => this.paint(line)),
      ]),
    ];
  }

  /** The page comes last, so that a long address pushes nothing aside. */
  private summary(): string[] {
    if (this.pages.length === 0) return [];
    const header = [...SUMMARY_COLUMNS, 'Sign-in'];
    const rows = [header, ...this.pages.map((page) => [...summaryCells(page), signInLabel(page)])];
    const widths = header.map((_, at) => rows.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0));
    const names = ['Page', ...this.names];
    return rows.map((row, index) => {
      const cells = row.map((cell, at) => cell.padEnd(widths[at] ?? 0));
      return this.paint([...cells, names[index]].join('  '), index === 0 ? 'quiet' : undefined);
    });
  }

  private findings(): string[] {
    const isFolded = ({ severity }: Finding): boolean =>
      this.options.foldInfo === true && severity === 'info';
    const listed = this.pages.map(({ findings }) => ({
      findings: findings.filter((finding) => !isFolded(finding)),
    }));
    const folded = distinctFindings(this.pages)
      .map(({ item }) => item)
      .filter(isFolded);
    const rules = [...new Set(folded.map(({ rule }) => rule))].join(', ');
    const line = `${count(folded.length, 'finding')} with no deduction (${rules}). See them with --verbose.`;
    return spaced([
      ...groupByRule(listed).map(this.rule),
      folded.length > 0 ? [this.severity('info', 'info') + this.paint(line, 'quiet')] : [],
    ]);
  }

  private statement({ finding, places }: Statement, worst: Severity): string[] {
    const { severity, message, suppressed } = finding;
    const details = [...labelled('At', places), ...(suppressed ? [`Suppressed: ${suppressed.reason}`] : [])];
    return [`- ${severity === worst ? '' : `(${severity}) `}${message}`, ...indent(details)].map((line) =>
      this.paint(line),
    );
  }

  private tokens(): string[] {
    const described = this.pages.map(({ tokens, capturedAt }) =>
      tokens.map((token) => describeToken(token, capturedAt)),
    );
    const blocks = groupByPages(described).map((group) =>
      this.onPages(group, ({ facts, places }) => [
        this.paint(facts),
        ...indent(
          places.map((place) => this.paint(place, 'quiet')),
          LABEL_WIDTH,
        ),
      ]),
    );
    return spaced(blocks);
  }
}

export function renderText({ pages }: Report, options: TextOptions = {}): string {
  const { width = Infinity } = options;
  const lines = new TextWriter(pages, options).report();
  return `${lines.flatMap((line) => wrap(line, width)).join('\n')}\n`;
}

export function findingsToText(findings: Finding[]): string {
  return spaced(groupByRule([{ findings }]).map(new TextWriter([]).rule)).join('\n');
}

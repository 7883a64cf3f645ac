import type { ComponentChildren, JSX } from 'preact';
import type { PageReport } from '../../utils/model/report';
import type { Token } from '../../utils/model/token';
import { TOKEN_TYPES, type Grade } from '../../utils/model/vocabulary';
import { isReadable } from '../../utils/rules/support/exposure';
import { ceilingReason } from '../../utils/report/score';
import { formatNumber, plural, TYPE_NAMES } from './format';
import { Prose } from './prose';
import { SeverityMark } from './severity';

export const VERDICTS: Record<Grade, string> = {
  A: 'Low risk',
  B: 'Some risk',
  C: 'Medium risk',
  D: 'High risk',
  F: 'Critical risk',
};

const UNSCORED: Record<PageReport['status'], string> = {
  complete: 'No score',
  incomplete: 'Scan incomplete',
  'no-tokens': 'No tokens seen',
  error: 'Not audited',
};

function letterOf({ grade, status }: PageReport): string {
  return grade ?? (status === 'incomplete' ? '?' : '–');
}

function verdictOf({ grade, status }: PageReport): string {
  if (grade === null) return UNSCORED[status];
  return status === 'incomplete' && grade !== 'F' ? `${VERDICTS[grade]}, or worse` : VERDICTS[grade];
}

function scoreText({ score, status }: PageReport): string {
  if (score === null) return 'no score';
  return `${status === 'incomplete' ? 'at most ' : ''}${score} / 100`;
}

export function GradeBadge({ report }: { report: PageReport }): JSX.Element {
  return (
    <span
      class={`grade grade-${report.grade ?? 'none'}`}
      title={`${verdictOf(report)}: ${scoreText(report)}`}
      data-grade={report.grade ?? ''}
    >
      {letterOf(report)}
    </span>
  );
}

/** Such as "1 ID token, 2 access tokens". */
function describeTypes(tokens: Token[]): string {
  const counts = TOKEN_TYPES.flatMap((type) => {
    const count = tokens.filter((token) => token.type === type).length;
    if (count === 0) return [];
    if (type === 'unknown') return `${plural(count, 'token')} of unknown type`;
    return plural(count, `${type === 'id' ? TYPE_NAMES.id : type} token`).replaceAll(' ', '\u00a0');
  });
  return counts.join(', ');
}

function describeExposure(tokens: Token[]): string {
  const readable = tokens.filter(isReadable).length;
  if (readable === 0) return 'No token found where scripts can read it';
  const share = readable === tokens.length ? '' : `${formatNumber(readable)} of `;
  return `Scripts can read ${share}${plural(tokens.length, 'token')}`;
}

export function Gauge({ report }: { report: PageReport }): JSX.Element {
  const { grade, score } = report;
  return (
    <div class={`gauge grade-${grade ?? 'none'}`} data-grade={grade ?? ''}>
      <svg viewBox="0 0 40 40" aria-hidden="true">
        <circle cx="20" cy="20" r="18" />
        <circle cx="20" cy="20" r="18" pathLength={100} stroke-dasharray={`${score ?? 0} 100`} />
      </svg>
      <span class="visually-hidden">Grade </span>
      {letterOf(report)}
    </div>
  );
}

export function Verdict({ report }: { report: PageReport }): JSX.Element {
  return (
    <p class="verdict">
      <strong>{verdictOf(report)}</strong> <span data-score={report.score ?? ''}>{scoreText(report)}</span>
    </p>
  );
}

export function ScoreSummary({ report }: { report: PageReport }): JSX.Element {
  const { tokens } = report;
  return (
    <div class="score" data-status={report.status} data-token-count={tokens.length}>
      <Gauge report={report} />
      <div>
        <Verdict report={report} />
        {tokens.length > 0 && (
          <>
            <p>{describeExposure(tokens)}</p>
            <p class="muted">{describeTypes(tokens)}</p>
          </>
        )}
      </div>
    </div>
  );
}

interface ScoreArithmeticProps {
  report: PageReport;
  /** Makes each deduction a link to its rule's findings. */
  onOpen?: (rule: string) => void;
}

export function ScoreArithmetic({ report, onOpen }: ScoreArithmeticProps): JSX.Element | null {
  const { scoring, score, status, findings } = report;
  if (!scoring) return null;
  const { deductions, ceiling } = scoring;
  const remainder = deductions.reduce((left, { points }) => left - points, 100);
  return (
    <table class="arithmetic">
      <caption class="visually-hidden">How the score adds up</caption>
      <tbody>
        <Line amount="100">Start</Line>
        {deductions.map(({ rule, severity, points }) => {
          const title = <Prose text={findings.find((finding) => finding.rule === rule)?.title ?? rule} />;
          return (
            <Line key={rule} amount={`−${points}`}>
              <span class="deduction">
                <SeverityMark outcome={severity} label="" />
                <span>
                  <span class="visually-hidden">{severity}: </span>
                  {onOpen ? (
                    <button type="button" class="link" data-deduction={rule} onClick={() => onOpen(rule)}>
                      {title}
                    </button>
                  ) : (
                    title
                  )}{' '}
                  <code class="muted">{rule}</code>
                </span>
              </span>
            </Line>
          );
        })}
        {ceiling && ceiling.score < remainder && (
          <Line amount={`≤ ${ceiling.score}`}>Ceiling for {ceilingReason(ceiling)}</Line>
        )}
        {remainder < 0 && <Line amount="≥ 0">The lowest possible score</Line>}
      </tbody>
      <tfoot>
        <Line amount={String(score)}>{status === 'incomplete' ? 'Score, at most' : 'Score'}</Line>
      </tfoot>
    </table>
  );
}

function Line({ amount, children }: { amount: string; children: ComponentChildren }): JSX.Element {
  return (
    <tr>
      <th scope="row">{children}</th>
      <td>{amount}</td>
    </tr>
  );
}

import type { JSX } from 'preact';
import type { PageReport, Report } from '../../utils/model/report';
import { worstSeverity } from '../../utils/model/vocabulary';
import { pageNames } from '../../utils/report/formats/page-names';
import { signInLabel } from '../../utils/report/formats/sign-in-wording';
import { activeFindings, checksByHand, summaryCells } from '../../utils/report/formats/wording';
import { CheckByHand } from '../views/check-by-hand';
import { plural } from '../views/format';
import { ShowEverything } from '../views/limited';
import { GradeBadge } from '../views/score';
import { SeverityMark } from '../views/severity';
import { TableHead } from '../views/table-head';
import { anchorOf, FindingsOfPages } from './findings';
import { PageSection } from './page-section';

export function ReportBody({ report: { pages, tool } }: { report: Report }): JSX.Element {
  const names = pageNames(pages);
  const hasSeveral = pages.length > 1;
  return (
    <ShowEverything.Provider value={true}>
      <main>
        <h1>Token storage report</h1>
        <p class="muted">
          {plural(pages.length, 'page')} · {tool.name} {tool.version} · Tokens are named by fingerprint; no
          token value or personal value is in this file.
        </p>
        <table class="data pages">
          <caption class="visually-hidden">Summary of all pages</caption>
          <TableHead labels={['Grade', 'Page', 'Score', 'Sign-in', 'Tokens', 'Findings', 'Worst']} />
          <tbody>{pages.map((page, index) => summaryRow(page, index, names[index]))}</tbody>
        </table>
        {hasSeveral && <FindingsOfPages pages={pages} names={names} />}
        {pages.map((page, index) => (
          <PageSection
            key={index}
            page={page}
            name={names[index] ?? page.url}
            id={anchorOf(index)}
            withFindings={!hasSeveral}
          />
        ))}
        <CheckByHand items={checksByHand(pages)} />
      </main>
    </ShowEverything.Provider>
  );
}

function summaryRow(page: PageReport, index: number, name = page.url): JSX.Element {
  const [, score, tokens, findings] = summaryCells(page);
  const worst = worstSeverity(activeFindings(page).map(({ severity }) => severity));
  return (
    <tr key={index}>
      <td>
        <GradeBadge report={page} />
      </td>
      <th scope="row">
        <a href={`#${anchorOf(index)}`}>{name}</a>
      </th>
      <td>{score}</td>
      <td>{signInLabel(page)}</td>
      <td>{tokens}</td>
      <td>{findings}</td>
      <td>{worst ? <SeverityMark outcome={worst} /> : '-'}</td>
    </tr>
  );
}

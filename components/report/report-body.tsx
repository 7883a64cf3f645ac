import type { JSX } from 'preact';
import type { PageReport, Report } from '../../utils/model/report';
import { worstSeverity } from '../../utils/model/vocabulary';
import { activeFindings, checksByHand } from '../../utils/report/formats/wording';
import { CheckByHand } from '../views/check-by-hand';
import { plural } from '../views/format';
import { ShowEverything } from '../views/limited';
import { GradeBadge, scoreText } from '../views/score';
import { SeverityMark } from '../views/severity';
import { TableHead } from '../views/table-head';
import { PageSection } from './page-section';

const anchorOf = (index: number): string => `page-${index + 1}`;

export function ReportBody({ report: { pages, tool } }: { report: Report }): JSX.Element {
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
          <TableHead labels={['Grade', 'Page', 'Score', 'Status', 'Tokens', 'Findings', 'Worst']} />
          <tbody>{pages.map(summaryRow)}</tbody>
        </table>
        {pages.map((page, index) => (
          <PageSection key={index} page={page} id={anchorOf(index)} />
        ))}
        <CheckByHand items={checksByHand(pages)} />
      </main>
    </ShowEverything.Provider>
  );
}

function summaryRow(page: PageReport, index: number): JSX.Element {
  const open = activeFindings(page);
  const worst = worstSeverity(open.map(({ severity }) => severity));
  return (
    <tr key={index}>
      <td>
        <GradeBadge report={page} />
      </td>
      <th scope="row">
        <a href={`#${anchorOf(index)}`}>{page.url}</a>
      </th>
      <td>{scoreText(page)}</td>
      <td>{page.status.replace('-', ' ')}</td>
      <td>{page.tokens.length}</td>
      <td>{open.length}</td>
      <td>{worst ? <SeverityMark outcome={worst} /> : 'none'}</td>
    </tr>
  );
}

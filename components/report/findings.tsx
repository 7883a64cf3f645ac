// The HTML report's findings: those of one page, or those of several with their pages.
import type { ComponentChildren, JSX } from 'preact';
import type { Finding, PageReport } from '../../utils/model/report';
import { distinctFindings } from '../../utils/report/formats/grouping';
import { describeAllPages } from '../../utils/report/formats/page-names';
import { FindingDetails } from '../views/finding';
import { deducts, groupFindings } from '../views/finding-groups';

export const anchorOf = (index: number): string => `page-${index + 1}`;

interface FindingListProps {
  findings: Finding[];
  below?: (finding: Finding) => ComponentChildren;
}

export function FindingList({ findings, below }: FindingListProps): JSX.Element {
  return (
    <>
      {groupFindings(findings).map((group, index) => (
        <FindingDetails
          key={group.key}
          group={group}
          open
          fixFirst={index === 0 && deducts(group.worst)}
          actions={below}
        />
      ))}
    </>
  );
}

export function FindingsOfPages({
  pages,
  names,
}: {
  pages: PageReport[];
  names: string[];
}): JSX.Element | null {
  // A token belongs to one page's sign-in, and is named in that page's section.
  const pagesOf = new Map<Finding, number[]>(
    distinctFindings(pages).map((found) => [{ ...found.item, token: undefined }, found.pages]),
  );
  if (pagesOf.size === 0) return null;
  return (
    <section class="all-findings">
      <h2>Findings</h2>
      <FindingList
        findings={[...pagesOf.keys()]}
        below={(finding) => <PageLinks pages={pagesOf.get(finding) ?? []} names={names} />}
      />
    </section>
  );
}

function PageLinks({ pages, names }: { pages: number[]; names: string[] }): JSX.Element {
  return (
    <p class="aside found-on">
      <span class="muted">{pages.length === 1 ? 'Page' : 'Pages'}: </span>
      {describeAllPages(pages, names.length) ??
        pages.map((page) => [<a href={`#${anchorOf(page)}`}>{names[page]}</a>, ' '])}
    </p>
  );
}

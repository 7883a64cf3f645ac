import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PageReport } from '../../utils/model/report';
import { maskPage } from '../../utils/report/mask/page';
import { copyText, download, reportFileName } from '../live/transfer';
import { render } from '../report/render';
import { summaryOf } from './summary';

/** What a ticket needs, without DevTools. */
export function Share({ report }: { report: PageReport }): JSX.Element {
  const [status, setStatus] = useState('');
  const copy = (): void =>
    setStatus(copyText(summaryOf(maskPage(report))) ? 'Copied.' : 'The browser refused to copy.');
  function save(): void {
    const name = reportFileName(report, 'html');
    download(name, render([maskPage(report)], 'html'));
    setStatus(`Downloading ${name}`);
  }
  return (
    <div class="inline-form">
      <button type="button" data-action="copy-summary" onClick={copy}>
        Copy summary
      </button>
      <button type="button" data-export="html" onClick={save}>
        Save report
      </button>
      <span class="muted clipped" role="status">
        {status}
      </span>
    </div>
  );
}

import type { JSX } from 'preact';
import type { PageReport } from '../../utils/model/report';
import { Notices } from '../live/notices';
import { requestSiteAccess } from '../live/site-access';
import { SiteProfile } from '../live/site-profile';
import { withSite } from '../live/site-settings';
import { TabStateMessage, Unscored } from '../live/tab-state';
import { useBackground } from '../live/use-background';
import { deducts, groupFindings } from '../views/finding-groups';
import { plural } from '../views/format';
import { IconButton } from '../views/icon';
import { Prose } from '../views/prose';
import { ScoreSummary } from '../views/score';
import { SeverityMark } from '../views/severity';

const TOP_FINDINGS = 3;

function grantAccess(): void {
  void requestSiteAccess();
  // Firefox draws its prompt behind the popup.
  if (import.meta.env.FIREFOX) window.close();
}

export function Popup({ tabId }: { tabId: number }): JSX.Element {
  const background = useBackground({ type: 'subscribe', tabId, withSecrets: false });
  const { tab, stored, send, save } = background;
  const origin = tab?.origin;
  return (
    <div class="popup" data-state={tab?.state ?? 'connecting'}>
      <header class="toolbar">
        <h1>Tokenscope</h1>
        <span class="muted clipped">{origin}</span>
        <IconButton icon="rescan" label="Scan again" onClick={() => send({ type: 'scan' })} />
        <IconButton icon="settings" label="Options" onClick={() => send({ type: 'open-options' })} />
      </header>
      <main tabIndex={0}>
        <Notices background={background} />
        {tab?.report ? (
          <Result report={tab.report} />
        ) : (
          <TabStateMessage background={background} grant={{ label: 'Grant access', run: grantAccess }} />
        )}
      </main>
      <footer>
        {origin && stored && tab.state !== 'paused' && (
          <div class="inline-form">
            Profile <SiteProfile background={background} />
            <button
              type="button"
              data-action="pause"
              onClick={() => save(withSite(stored.settings, origin, { paused: true }))}
            >
              Pause here
            </button>
          </div>
        )}
        <p class="muted">
          For details, open DevTools ({navigator.userAgent.includes('Mac') ? '⌥⌘I' : 'F12'}) and choose the{' '}
          <strong>Tokens</strong> panel.
        </p>
      </footer>
    </div>
  );
}

/** One SDK option often fixes several findings, and the popup has room to say so only once. */
function withoutRepeats(texts: string[]): string[] {
  return texts.map((text, index) =>
    text
      .split(/(?<=\.) (?=[A-Z])/)
      .filter((sentence) => !texts.slice(0, index).some((earlier) => earlier.includes(sentence)))
      .join(' '),
  );
}

function Result({ report }: { report: PageReport }): JSX.Element {
  if (report.score === null) return <Unscored report={report} />;
  const groups = groupFindings(report.findings);
  const top = groups.filter(({ worst }) => deducts(worst)).slice(0, TOP_FINDINGS);
  const fixes = withoutRepeats(top.map(({ worst }) => worst.fix));
  const rest = groups.length - top.length;
  return (
    <>
      <ScoreSummary report={report} />
      <ol class="top-findings">
        {top.map(({ key, worst: { rule, severity, title } }, index) => (
          <li key={key} data-rule={rule} data-severity={severity}>
            <h2>
              <span>
                <Prose text={title} />
              </span>{' '}
              <SeverityMark outcome={severity} />
            </h2>
            <p class="muted">
              <Prose text={fixes[index] || 'The same change fixes this too.'} />
            </p>
          </li>
        ))}
      </ol>
      {(top.length === 0 || rest > 0) && (
        <p class="note">
          {top.length === 0 && 'Nothing that was seen lowers the score. '}
          {rest > 0 && `${plural(rest, 'other finding')} in the panel.`}
        </p>
      )}
    </>
  );
}

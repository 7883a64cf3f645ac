import type { JSX } from 'preact';
import type { WatchSummary } from '../../utils/model/report';
import { withSite } from '../live/site-settings';
import type { Background } from '../live/use-background';
import { Timeline } from '../views/timeline';
import { AttributionLimits, LogoutResult, RotationStatus, ScriptReads } from '../views/watch';

interface TimelineTabProps {
  watch: WatchSummary;
  background: Background;
}

export function TimelineTab({ watch, background }: TimelineTabProps): JSX.Element {
  const { logout, rotation, timeline } = watch;
  return (
    <div class="scroll over-time">
      <div class="checks">
        <section>
          <h2>Refresh token rotation</h2>
          <RotationStatus rotation={rotation} />
        </section>
        <section>
          <h2>Logout check</h2>
          <div aria-live="polite">
            {logout ? (
              <LogoutResult logout={logout} timeline={timeline} />
            ) : (
              <p class="muted" data-logout="none">
                Sign out in the page, then confirm here to see which tokens were left behind.
              </p>
            )}
          </div>
          <button
            type="button"
            data-action="signed-out"
            onClick={() => background.send({ type: 'signed-out' })}
          >
            {logout ? 'I have signed out again' : 'I have signed out'}
          </button>
        </section>
        <Attribution watch={watch} background={background} />
      </div>
      <Timeline watch={watch} />
    </div>
  );
}

function Attribution({
  watch,
  background: { tab, stored, save, send },
}: TimelineTabProps): JSX.Element | null {
  const origin = tab?.origin;
  if (!origin || !stored) return null;
  const enabled = stored.settings.sites[origin]?.attribution ?? false;
  return (
    <section>
      <h2>Who reads the tokens</h2>
      <label>
        <input
          type="checkbox"
          name="attribution"
          checked={enabled}
          onChange={() => save(withSite(stored.settings, origin, { attribution: !enabled }))}
        />
        Name the scripts on this site (runs code in the page)
      </label>
      {watch.reads.length > 0 && <ScriptReads reads={watch.reads} />}
      {enabled && watch.reads.length === 0 && (
        <p>
          No read seen yet. It starts with the next page load.{' '}
          <button
            type="button"
            class="link"
            data-action="reload-tab"
            onClick={() => send({ type: 'reload-tab' })}
          >
            Reload
          </button>
        </p>
      )}
      <AttributionLimits />
    </section>
  );
}

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Config } from '../../utils/model/config';
import { siteConfig, withSiteConfig } from '../live/site-settings';
import type { Background } from '../live/use-background';
import { IconButton } from '../views/icon';
import { focusAfterRender } from './keyboard';
import type { PanelActions } from './panel-actions';

interface Status {
  text: string;
  undo?: () => void;
}

interface StatusControl extends Pick<PanelActions, 'announce' | 'correct'> {
  status: Status | null;
  dismiss: () => void;
}

/** The last thing that the user did, and the way to take it back. */
export function useStatus({ tab, stored, save }: Background): StatusControl {
  const [last, setLast] = useState<{ text: string; before?: Config } | null>(null);
  const origin = tab?.origin;
  useEffect(() => setLast(null), [origin]);

  function correct(text: string, change: (config: Config) => Config): void {
    if (!stored || !origin) return;
    if (stored.damaged) return setLast({ text: 'Not saved: the stored settings are damaged.' });
    const before = siteConfig(stored.settings, origin);
    save(withSiteConfig(stored.settings, origin, change(before)));
    setLast({ text, before });
    // The button that made the correction is usually about to vanish, and focus with it.
    if (!(document.activeElement instanceof HTMLSelectElement)) focusAfterRender('[data-action=undo]');
  }

  function undo({ tokenKeys = [], ignoredKeys = [], suppressions = [] }: Config): void {
    if (!stored || !origin) return;
    save(withSiteConfig(stored.settings, origin, { tokenKeys, ignoredKeys, suppressions }));
    setLast({ text: 'Undone.' });
    focusAfterRender('[role=tab][aria-selected=true]');
  }

  const before = last?.before;
  return {
    status: last && { text: last.text, undo: before && (() => undo(before)) },
    dismiss: () => setLast(null),
    announce: (text) => setLast({ text }),
    correct,
  };
}

/** Always in the document, since a screen reader announces only changes to a region that it knows. */
export function StatusBar({
  status,
  onDismiss,
}: {
  status: Status | null;
  onDismiss: () => void;
}): JSX.Element {
  return (
    <footer class={status ? 'toolbar status' : undefined}>
      <p class="clipped" role="status">
        {status?.text}
      </p>
      {status?.undo && (
        <button type="button" class="link" data-action="undo" onClick={status.undo}>
          Undo
        </button>
      )}
      {status && <IconButton icon="close" label="Dismiss" onClick={onDismiss} />}
    </footer>
  );
}

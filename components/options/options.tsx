import type { JSX } from 'preact';
import type { SettingsView } from '../../utils/extension/view-protocol';
import { resolveConfig } from '../../utils/model/config';
import type { Settings } from '../../utils/model/settings';
import { PROFILES } from '../../utils/model/vocabulary';
import { PROFILE_DESCRIPTIONS } from '../../utils/rules/matrix';
import { Problem } from '../live/notices';
import { SiteAccessNotice } from '../live/site-access';
import { download } from '../live/transfer';
import { useBackground } from '../live/use-background';
import { PROFILE_NAMES } from '../views/format';
import { ConfigFields } from './config-fields';
import { Sites, type SettingsProps } from './sites';

interface Choice<T> {
  value: T;
  label: string;
  hint: string;
}

const SCAN_MODES: Choice<Settings['scanMode']>[] = [
  { value: 'automatic', label: 'Automatically', hint: 'Each page that you open gets a grade.' },
  {
    value: 'on-request',
    label: 'Only on request',
    hint: 'A page is read when you ask in the popup or the panel.',
  },
];

const PROFILE_CHOICES = PROFILES.map((value) => ({
  value,
  label: PROFILE_NAMES[value],
  hint: PROFILE_DESCRIPTIONS[value],
}));

export function Options(): JSX.Element {
  const { stored, problem, send, save } = useBackground();
  return (
    <main data-state={stored ? 'ready' : 'connecting'}>
      <h1>
        <img src="/icon/48.png" alt="" /> Tokenscope options
      </h1>
      <p class="muted">Changes are saved as you make them, and stay in this browser.</p>
      <Problem problem={problem} />
      <SiteAccessNotice />
      {stored?.damaged && (
        <Damaged {...stored.damaged} onDiscard={() => send({ type: 'discard-damaged-settings' })} />
      )}
      {stored && (
        <fieldset disabled={stored.damaged !== null}>
          <Defaults settings={stored.settings} save={save} />
          <Sites settings={stored.settings} save={save} />
        </fieldset>
      )}
    </main>
  );
}

function Damaged({
  reason,
  storedJson,
  onDiscard,
}: NonNullable<SettingsView['damaged']> & { onDiscard: () => void }): JSX.Element {
  return (
    <div class="notice damaged" role="alert" data-damaged>
      <h2>Your settings could not be read</h2>
      <p>{reason}</p>
      <p>The defaults apply for now. What is stored stays as it is until you discard it:</p>
      <pre role="group" aria-label="Stored settings" tabIndex={0}>
        {storedJson}
      </pre>
      <div class="inline-form">
        <button type="button" onClick={() => download('tokenscope-settings.json', storedJson)}>
          Save a copy
        </button>
        <button type="button" data-action="discard" onClick={onDiscard}>
          Discard and use the defaults
        </button>
      </div>
    </div>
  );
}

function Defaults({ settings, save }: SettingsProps): JSX.Element {
  const { defaults, scanMode } = settings;
  return (
    <section>
      <h2>Defaults</h2>
      <Choices
        name="scanMode"
        legend="Scan pages"
        choices={SCAN_MODES}
        value={scanMode}
        onChange={(mode) => save({ ...settings, scanMode: mode })}
      />
      <Choices
        name="defaultProfile"
        legend="Profile"
        choices={PROFILE_CHOICES}
        value={resolveConfig(defaults).profile}
        onChange={(profile) => save({ ...settings, defaults: { ...defaults, profile } })}
      />
      <ConfigFields
        config={defaults}
        base={{}}
        onChange={(config) => save({ ...settings, defaults: config })}
      />
    </section>
  );
}

interface ChoicesProps<T> {
  name: string;
  legend: string;
  choices: Choice<T>[];
  value: T;
  onChange: (value: T) => void;
}

function Choices<T extends string>({ name, legend, choices, value, onChange }: ChoicesProps<T>): JSX.Element {
  return (
    <fieldset>
      <legend>{legend}</legend>
      {choices.map((choice) => (
        <label key={choice.value} class="choice">
          <input
            type="radio"
            name={name}
            value={choice.value}
            checked={choice.value === value}
            onChange={() => onChange(choice.value)}
          />
          {choice.label} <span class="muted">{choice.hint}</span>
        </label>
      ))}
    </fieldset>
  );
}

import type { JSX } from 'preact';
import { resolveConfig, type Config } from '../../utils/model/config';
import { ThresholdFields } from './thresholds';

interface ConfigFieldsProps {
  config: Config;
  /** The config that this one is laid over. */
  base: Config;
  onChange: (config: Config) => void;
}

export function ConfigFields({ config, base, onChange }: ConfigFieldsProps): JSX.Element {
  const inherited = resolveConfig(base);
  return (
    <>
      <fieldset>
        <legend>Thresholds</legend>
        <p class="muted">An empty field uses the value that it shows in grey.</p>
        <ThresholdFields
          own={config.thresholds ?? {}}
          inherited={inherited.thresholds}
          onChange={(thresholds) => onChange({ ...config, thresholds })}
        />
      </fieldset>
      <WordList
        name="sensitiveScopes"
        label="Sensitive scopes"
        hint="A stored, readable access token whose scope has one of these words is a high finding."
        words={config.sensitiveScopes ?? inherited.sensitiveScopes}
        onChange={(sensitiveScopes) => onChange({ ...config, sensitiveScopes })}
      />
      <WordList
        name="allowedSites"
        label="Sites that may be sent a token"
        hint="Besides the page’s own site, the issuer’s and the audience’s. For example: api.example"
        words={config.allowedSites ?? []}
        onChange={(allowedSites) => onChange({ ...config, allowedSites })}
      />
    </>
  );
}

interface WordListProps {
  name: string;
  label: string;
  hint: string;
  words: string[];
  /** Gets undefined when the field is emptied, which brings the default back. */
  onChange: (words: string[] | undefined) => void;
}

function WordList({ name, label, hint, words, onChange }: WordListProps): JSX.Element {
  return (
    <label class="word-list">
      <strong>{label}</strong>
      <span class="muted">{hint}</span>
      <input
        key={words.join()}
        name={name}
        spellcheck={false}
        defaultValue={words.join(', ')}
        onChange={({ currentTarget }) => onChange(currentTarget.value.match(/[^\s,]+/g) ?? undefined)}
      />
    </label>
  );
}

import { ruleIdSchema } from '../../utils/config/schema';
import { validate } from '../../utils/config/validate';
import { RULES } from '../../utils/rules';

type Rule = (typeof RULES)[number];

export function rulesCommand(id: string | undefined): void {
  if (id !== undefined) validate(ruleIdSchema, id);
  const rule = RULES.find((candidate) => candidate.id === id);
  process.stdout.write(`${(rule ? explain(rule) : list()).join('\n')}\n`);
}

function list(): string[] {
  const width = Math.max(...RULES.map(({ id }) => id.length));
  return RULES.map(({ id, title, watched }) => `${id.padEnd(width)}  ${title}${watched ? ' (watched)' : ''}`);
}

function explain({ id, title, firesWhen, severities, why, fix, references, watched }: Rule): string[] {
  return [
    `${id}: ${title}`,
    '',
    `Fires when: ${firesWhen}`,
    `Severity:   ${severities}`,
    `Why:        ${why}`,
    `Fix:        ${fix}`,
    ...(watched ? ['', 'It needs the page to be watched over time, so a snapshot never shows it.'] : []),
    '',
    ...references.map((reference) => `${reference.title}: ${reference.url}`),
  ];
}

import { format, resolveConfig } from 'prettier';
import { JSON_SCHEMAS } from './json-schemas';
import { ruleReference } from './rule-reference';

/** The text of each file that is made from the code, by its path. */
export async function generatedFiles(): Promise<[path: string, text: string][]> {
  const filepath = 'docs/rules.md';
  return [
    [filepath, await format(ruleReference(), { ...(await resolveConfig(filepath)), filepath })],
    ...Object.entries(JSON_SCHEMAS).map(([path, schema]): [string, string] => [
      path,
      `${JSON.stringify(schema, null, 2)}\n`,
    ]),
  ];
}

import { writeFileSync } from 'node:fs';
import { JSON_SCHEMAS } from './json-schemas';

for (const [file, schema] of Object.entries(JSON_SCHEMAS)) {
  writeFileSync(file, `${JSON.stringify(schema, null, 2)}\n`);
}

// The tests that need no browser. Arguments go to vitest.
import { fail, npm, setUp } from './setup.js';

await setUp();
// Some of them run the built command.
if (!(await npm(['run', 'build:node', '--', '--no-types'], { quiet: true }))) fail('The build failed.');
if (!(await npm(['run', 'test:unit', '--', ...process.argv.slice(2)]))) process.exitCode = 1;

import { fail, setUp } from './setup.js';

await setUp();
const { start } = await import('./start/main.ts');
await start(process.argv).catch((error) => fail(error.message));

// What a user does on each page, whichever face looks on. Bundled, this is also the command's sign-in script.
import { perform, signIn } from '../../../demo/sign-in';

export const VISITS = {
  'local-storage': ['refresh', 'send-cross-site', 'send-id-token', 'send-in-url'],
  'no-rotation': ['fail-refresh', 'refresh', 'call-api'],
  fetch: ['refresh', 'send-cross-site'],
  bff: ['refresh', 'call-api'],
} as const;
export type Visited = keyof typeof VISITS;

export default async function visit(page: Parameters<typeof signIn>[0] & { url(): string }): Promise<void> {
  const name = new URL(page.url()).hostname.replace('.localhost', '') as Visited;
  await signIn(page);
  for (const action of VISITS[name]) await perform(page, action);
}

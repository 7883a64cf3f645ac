// Gets, keeps and uses the tokens. No answer to the page holds one.
import type { SignInAttempt, Tokens } from '../oauth';
import { fetchUserName } from './api';
import { oauth } from './client';

export type Command =
  | { type: 'finish-sign-in'; callback: string; attempt: SignInAttempt }
  | { type: 'call-api' | 'refresh' | 'revoke' };

export interface Answer {
  userName?: string | null;
  error?: string;
}

let tokens: Tokens | undefined;

async function perform(command: Command): Promise<Answer> {
  if (command.type === 'call-api') return { userName: await fetchUserName(tokens) };
  if (command.type === 'finish-sign-in')
    tokens = await oauth.finishSignIn(new URL(command.callback), command.attempt);
  else if (!tokens) throw new Error('Sign in first.');
  else if (command.type === 'refresh') tokens = await oauth.refresh(tokens);
  else await oauth.revoke(tokens);
  return {};
}

addEventListener('message', async ({ data, ports: [reply] }: MessageEvent<Command>) => {
  reply?.postMessage(await perform(data).catch(({ message }: Error): Answer => ({ error: message })));
});

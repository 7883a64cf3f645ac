import { beginSignIn, oauth, takeSignInAttempt, type Client } from './client';
import type { Answer, Command } from './worker';

export function createWorkerClient(): Client {
  const worker = new Worker('/worker.js', { type: 'module' });

  function ask(command: Command): Promise<Answer> {
    const { port1, port2 } = new MessageChannel();
    worker.postMessage(command, [port2]);
    return new Promise((resolve, reject) => {
      port1.onmessage = ({ data }: MessageEvent<Answer>) =>
        data.error ? reject(new Error(data.error)) : resolve(data);
    });
  }

  return {
    signIn: beginSignIn,
    finishSignIn: ({ href }) => ask({ type: 'finish-sign-in', callback: href, attempt: takeSignInAttempt() }),
    callApi: async () => (await ask({ type: 'call-api' })).userName ?? null,
    refresh: () => ask({ type: 'refresh' }),
    async signOut() {
      await ask({ type: 'revoke' });
      location.assign(oauth.signOutUrl());
    },
  };
}

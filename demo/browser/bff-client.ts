import type { Client } from './client';

async function askBackend(action: string): Promise<void> {
  const response = await fetch(`/bff/${action}`, { method: 'POST' });
  if (!response.ok) throw new Error(`The backend answered ${response.status}.`);
  const { next } = await response.json();
  if (next) location.assign(next);
}

export function createBffClient(): Client {
  return {
    signIn: () => askBackend('sign-in'),
    refresh: () => askBackend('refresh'),
    signOut: () => askBackend('sign-out'),
  };
}

/** Fictional people, by subject identifier. */
export const ACCOUNTS = {
  'u-1001': { name: 'Robin Example', email: 'robin@example.com' },
  'u-1002': { name: 'Sasha Sample', email: 'sasha@example.com' },
};
export type AccountId = keyof typeof ACCOUNTS;

/** Of every account. The provider's form shows it. */
export const PASSWORD = 'Lantern-Quay-4821';

export function accountWithEmail(email: string | null): AccountId | undefined {
  return (Object.keys(ACCOUNTS) as AccountId[]).find((id) => ACCOUNTS[id].email === email);
}

export function isAccountId(id: unknown): id is AccountId {
  return typeof id === 'string' && Object.hasOwn(ACCOUNTS, id);
}

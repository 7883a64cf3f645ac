/** Fictional people, by subject identifier. */
export const ACCOUNTS = {
  'u-1001': { name: 'Robin Example', email: 'robin@example.com' },
  'u-1002': { name: 'Sasha Sample', email: 'sasha@example.com' },
};
export type AccountId = keyof typeof ACCOUNTS;

export function isAccountId(id: unknown): id is AccountId {
  return typeof id === 'string' && Object.hasOwn(ACCOUNTS, id);
}

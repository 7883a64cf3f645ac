import type { Sdk } from './sdk';

/** Libraries that save an app's state, and with it any token that the app put there. */
export const STATE_STORES: Sdk[] = [
  {
    name: 'redux-persist',
    key: /^(?:persist|reduxPersist):/,
    fix: 'Add the reducer or field that holds the token to `blacklist` in the persist config, or leave it out of `whitelist`.',
    checked: 'redux-persist@6.0.0',
  },
  {
    name: 'idb-keyval',
    key: /^keyval-store\/keyval\//,
    fix: 'Keep the token in a variable instead of passing it to `set()`, and remove the stored copy with `del()`.',
    checked: 'idb-keyval@6.3.0',
  },
];

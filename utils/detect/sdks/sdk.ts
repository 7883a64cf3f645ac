/** What is known of a library under its default key names. It adds a name and a fix to a token, and finds none. */
export interface Sdk {
  name: string;
  /** Matches a location's key: storage key, cookie name, or database/store/key. Linear-time, no g flag. */
  key: RegExp;
  /** Which option to change, and to what, to get tokens to a better place (or to harden the cookie). One or two sentences. */
  fix: string;
  /** The package version whose source the key and fix were checked against. */
  checked: string;
}

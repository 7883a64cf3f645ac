/** A sandboxed document has no storage of its own, so there is nothing in it to miss. */
export function isSandboxed(): boolean {
  return window.origin === 'null';
}

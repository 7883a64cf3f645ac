/** The policies that the document sets by `<meta>`. Browsers ignore one that is outside the head. */
export function readMetaPolicies(): string[] {
  const tags = document.head?.querySelectorAll<HTMLMetaElement>(
    'meta[http-equiv="content-security-policy" i]',
  );
  return Array.from(tags ?? [], ({ content }) => content);
}

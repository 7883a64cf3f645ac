import type { PageReport } from '../../utils/model/report';
import { parseUrl } from '../../utils/model/site';

const DOWNLOAD_GRACE_MS = 60_000;

export function reportFileName({ url }: PageReport, extension: string): string {
  return `tokenscope-${parseUrl(url)?.hostname ?? 'report'}.${extension}`;
}

export function download(name: string, text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_GRACE_MS);
}

/** Chrome's DevTools withholds `navigator.clipboard` from panels, so this goes through the copy event. */
export function copyText(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', fill);
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  return copied;
}

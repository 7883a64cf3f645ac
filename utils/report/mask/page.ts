// Makes a page's report fit to leave the machine: it then shows page text only where that is known to be harmless.
import { memoize } from '../../detect/memoize';
import { redactText } from '../../detect/redact';
import type { Finding, PageReport, WatchSummary } from '../../model/report';
import type { Gap } from '../../model/snapshot';
import type { Location, Token } from '../../model/token';
import { maskFindingId, maskKey } from './entries';
import { maskDeclaredName, maskName } from './names';
import { maskParameters, maskSentence, maskUrl, maskUrlsIn, REDACTED } from './urls';

const ALGORITHM = /^(?:[a-z]{2,6}\d{0,5}k?|(?:A\d{3}|RSA|ECDH|PBES2)[A-Z\d_+-]{0,20}|)$/i;
const LAST_PLACEHOLDER = /\[(?:email|personal|redacted|id|word-[a-z]{3})(?=\](?!.*\[))/;

export function maskGap(gap: Gap): Gap {
  return {
    ...gap,
    ...(gap.key !== undefined && { key: maskKey(gap.area, redactText(gap.key)) }),
    reason: maskSentence(gap.reason),
  };
}

class PageMasker {
  // A page with many tokens repeats its texts.
  private readonly name = memoize(maskName);
  private readonly sentence = memoize((text) => maskUrlsIn(text));
  private readonly scopes = new Map<string, string>();

  location = <Place extends Location>(location: Place): Place => ({
    ...location,
    key: maskKey(location.area, location.key),
    path: this.name(location.path),
  });

  located = <Item extends { location: Location }>(item: Item): Item => ({
    ...item,
    location: this.location(item.location),
  });

  token = (token: Token): Token => ({
    ...token,
    evidence: token.evidence.map((sentence) => this.sentence(sentence)),
    locations: token.locations.map(({ cookie, ...location }) => ({
      ...this.location(location),
      ...(cookie && { cookie: { ...cookie, path: maskUrl(cookie.path) } }),
    })),
    issuer: token.issuer && maskParameters(token.issuer),
    audiences: token.audiences.map(maskParameters),
    scopes: token.scopes.map(this.scope),
    pii: token.pii.map((claim) => ({ ...claim, path: this.name(claim.path) })),
    jose:
      token.jose &&
      (ALGORITHM.test(token.jose.algorithm) ? token.jose : { ...token.jose, algorithm: REDACTED }),
  });

  /** Call it after `token`, since a message may list scopes. */
  finding = (finding: Finding): Finding => {
    const message =
      this.scopes.size === 0
        ? finding.message
        : finding.message.replace(/[^\s,]*[^\s,.]/g, (word) => this.scopes.get(word) ?? word);
    return {
      ...finding,
      id: maskFindingId(finding),
      message: this.sentence(message),
      ...(finding.location && { location: this.location(finding.location) }),
    };
  };

  watch = (watch: WatchSummary): WatchSummary => ({
    ...watch,
    reads: watch.reads.map((read) => ({ ...read, script: maskUrl(read.script) })),
    ...(watch.steps && {
      steps: watch.steps.map((step) => ({ ...step, detail: this.sentence(step.detail) })),
    }),
  });

  private scope = (scope: string): string => {
    const masked = maskDeclaredName(scope);
    if (masked !== scope) this.scopes.set(scope, masked);
    return masked;
  };
}

export function maskFinding(finding: Finding): Finding {
  return new PageMasker().finding(finding);
}

/** Every export goes through it. Masking a report twice changes nothing. */
export function maskPage(page: PageReport): PageReport {
  const mask = new PageMasker();
  const { requestedUrl, error, signInEvidence, guestCookies, watch } = page;
  return {
    ...page,
    url: maskUrl(page.url),
    tokens: page.tokens.map(mask.token),
    findings: page.findings.map(mask.finding),
    lookAlikes: page.lookAlikes.map(mask.located),
    gaps: page.gaps.map(maskGap),
    thirdPartyFrames: page.thirdPartyFrames.map((frame) => ({
      ...frame,
      tokens: frame.tokens.map(mask.token),
      gaps: frame.gaps.map(maskGap),
    })),
    ...(requestedUrl !== undefined && { requestedUrl: maskUrl(requestedUrl) }),
    ...(error !== undefined && { error: maskSentence(error) }),
    ...(signInEvidence && { signInEvidence: signInEvidence.map((sentence) => maskUrlsIn(sentence)) }),
    ...(guestCookies && { guestCookies: guestCookies.map(mask.located) }),
    ...(watch && { watch: mask.watch(watch) }),
  };
}

/** Pages that only a masked part told apart are numbered there, as `/orders/[id-1]` and `/orders/[id-2]`. */
export function maskPages(pages: PageReport[]): PageReport[] {
  const masked = pages.map(maskPage);
  const byUrl = new Map<string, PageReport[]>();
  for (const page of masked) byUrl.set(page.url, [...(byUrl.get(page.url) ?? []), page]);
  for (const same of byUrl.values()) {
    if (same.length > 1)
      same.forEach((page, index) => (page.url = page.url.replace(LAST_PLACEHOLDER, `$&-${index + 1}`)));
  }
  return masked;
}

/** Something that happened in a watched tab. It may hold token values, and is dropped once it is recorded. */
export type Observation = {
  /** Unix seconds. */
  at: number;
  /** The tab's top-level URL. For a top-level navigation request, the page that it leaves. */
  pageUrl: string;
} & (RequestSeen | ExchangeSeen | DocumentLoaded | PolicySeen | EntryRead | SignedOut);

/** A request left the page. Top-level navigations count too. */
export interface RequestSeen {
  kind: 'request';
  url: string;
  /** The URL or origin of the frame that made it, when known. Other sites' frames are ignored. */
  frameUrl?: string;
  /** The frame is unknown, and the page embeds another site. */
  mayBeForeign?: boolean;
  /** The value of its `Authorization` header. */
  authorization?: string;
  /** The values of other headers that are named for a token. */
  tokenHeaders?: string[];
  method?: string;
}

/** A POST was answered. Give the bodies that are at hand; the same exchange may be reported twice. */
export interface ExchangeSeen {
  kind: 'exchange';
  url: string;
  frameUrl?: string;
  status: number;
  /** Unix seconds. DevTools hands a body over late, often after the page has stored and used its tokens. */
  answeredAt?: number;
  /** Form-encoded or JSON. */
  requestBody?: string;
  responseBody?: string;
}

/** A new top-level document replaced the last, whose memory is gone. `pageUrl` is the new one's. */
export interface DocumentLoaded {
  kind: 'document';
}

/** The top-level document's enforced Content-Security-Policy. An empty list means that it has none there. */
export interface PolicySeen {
  kind: 'policy';
  source: 'header' | 'meta';
  policies: string[];
}

/** The page says that a script read an entry. */
export interface EntryRead {
  kind: 'read';
  /** The origin of the frame, from the browser. */
  origin: string;
  area: 'localStorage' | 'sessionStorage' | 'cookie';
  /** Empty for `document.cookie`, which gives every readable cookie. */
  key: string;
  script: string;
}

/** The user says that they have just signed out. */
export interface SignedOut {
  kind: 'signed-out';
}

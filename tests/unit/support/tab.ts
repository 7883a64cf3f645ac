import { inspect, summarize } from '../../../utils/audit';
import type { Config } from '../../../utils/model/config';
import { observe } from '../../../utils/watch/observe';
import { createRecording } from '../../../utils/watch/recording';
import { NOW, PAGE, type Stored } from './build';

export const ISSUER = 'https://login.example.org';

/** Plays a tab's events to the engine, a second apart. */
export class Tab {
  recording = createRecording(NOW);
  now = NOW;
  url = PAGE;

  constructor(private config: Config = {}) {}

  see(observation: any) {
    return observe(this.recording, { at: ++this.now, pageUrl: this.url, ...observation });
  }

  load(url: string, policies = ["default-src 'self'"]) {
    this.url = url;
    this.see({ kind: 'document' });
    this.see({ kind: 'policy', source: 'header', policies });
  }

  request(url: string, authorization?: string, frameUrl?: string) {
    return this.see({ kind: 'request', url, authorization, frameUrl });
  }

  /** Without `response`, it is what the extension sees while the panel is closed. */
  grant(request: Record<string, string>, response?: object, status = 200) {
    const requestBody = String(new URLSearchParams(request));
    return this.see({
      kind: 'exchange',
      url: `${ISSUER}/token`,
      status,
      requestBody,
      responseBody: JSON.stringify(response),
    });
  }

  signIn(response?: object) {
    return this.grant({ grant_type: 'authorization_code', code: 'c' }, response);
  }

  refresh(refresh_token: string, response?: object, status = 200) {
    return this.grant({ grant_type: 'refresh_token', refresh_token }, response, status);
  }

  read(stored: Stored = {}) {
    return inspect({ url: this.url, capturedAt: ++this.now, ...stored }, this.config, this.recording).report;
  }

  /** As when the background is suspended: only the stored history comes back. */
  suspend() {
    this.recording = createRecording(this.now, JSON.parse(JSON.stringify(this.recording.history)));
  }

  summary() {
    return summarize(this.recording, this.config);
  }
}

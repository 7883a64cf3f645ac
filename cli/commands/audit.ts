import type { AuditOptions } from '../../utils/config/options';
import { parseOptions } from '../../utils/config/options-schema';
import type { PageReport } from '../../utils/model/report';
import type { Profile } from '../../utils/model/vocabulary';
import { createReport } from '../../components/report/render';
import { auditSavedFile } from '../audit-saved';
import type { BrowserName } from '../browser/catalogue';
import { readJsonFile, readTextFile } from '../input/file';
import { loadScript } from '../input/script';
import { parseStorageState } from '../input/storage-state';
import { parseUrlList, toWebUrl } from '../input/urls';
import { conclude, type OutcomeFlags } from './outcome';

export interface AuditFlags extends OutcomeFlags {
  urls?: string;
  snapshot?: string;
  origin?: string;
  script?: string;
  storageState?: string;
  interactive?: boolean;
  browser: BrowserName;
  connect?: string;
  concurrency: number;
  timeout: number;
  attribution?: boolean;
  profile?: Profile;
  config?: string;
}

export async function auditCommand(typedUrls: string[], flags: AuditFlags): Promise<number> {
  const { snapshot, config } = flags;
  if (snapshot !== undefined && typedUrls.length > 0) throw new Error('give URLs or --snapshot, not both');
  if (snapshot === undefined && flags.origin !== undefined) throw new Error('--origin goes with --snapshot');
  // Flags that were not given are absent, so the file's options show through.
  const options = { ...(config === undefined ? {} : await readJsonFile(config, parseOptions)), ...flags };
  return conclude(options, async () =>
    createReport(
      await (snapshot === undefined ? auditLive(typedUrls, options) : auditSavedFile(snapshot, options)),
    ),
  );
}

async function auditLive(typedUrls: string[], options: AuditFlags & AuditOptions): Promise<PageReport[]> {
  const { urls: list, script, storageState } = options;
  const listed = list === undefined ? [] : await readTextFile(list, parseUrlList);
  const urls = [...new Set([...typedUrls.map(toWebUrl), ...listed])];
  if (urls.length === 0) throw new Error('nothing to audit: give a URL, --urls or --snapshot');
  const plan = {
    ...options,
    script: script === undefined ? undefined : await loadScript(script),
    storageState:
      storageState === undefined ? undefined : await readJsonFile(storageState, parseStorageState),
  };
  // Loading Puppeteer takes longer than auditing a snapshot.
  const { visitAll } = await import('../visit/visit-all');
  return visitAll(urls, plan);
}

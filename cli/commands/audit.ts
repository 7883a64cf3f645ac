import { parseOptions } from '../../utils/config/options-schema';
import type { Profile } from '../../utils/model/vocabulary';
import { createReport } from '../../components/report/render';
import { auditSavedFile } from '../audit-saved';
import { readJsonFile } from '../input/file';
import { Interruption } from '../interruption';
import { auditLive, type LiveFlags } from './audit-live';
import { conclude, type OutcomeFlags } from './outcome';

export interface AuditFlags extends OutcomeFlags, LiveFlags {
  snapshot?: string;
  har?: string;
  attribution?: boolean;
  profile?: Profile;
  config?: string;
}

export async function auditCommand(typedUrls: string[], flags: AuditFlags): Promise<number> {
  const { snapshot, har, config } = flags;
  if (har !== undefined && typedUrls.length > 0) throw new Error('give URLs or --har, not both');
  if (snapshot !== undefined && typedUrls.length > 0) throw new Error('give URLs or --snapshot, not both');
  if ((snapshot ?? flags.storageState) === undefined && flags.origin !== undefined)
    throw new Error('--origin goes with --snapshot or --storage-state');
  // Flags that were not given are absent, so the file's options show through.
  const options = { ...(config === undefined ? {} : await readJsonFile(config, parseOptions)), ...flags };
  if (har !== undefined) {
    const { auditHarFile } = await import('../har/audit-har');
    return conclude(options, async () => createReport(await auditHarFile(har, options)));
  }
  const interruption = new Interruption();
  const status = await conclude(options, async () =>
    createReport(
      await (snapshot === undefined
        ? auditLive(typedUrls, options, interruption)
        : auditSavedFile(snapshot, options)),
    ),
  );
  return interruption.status ?? status;
}

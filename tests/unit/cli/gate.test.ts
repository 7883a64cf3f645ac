import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import type { Snapshot } from '../../../utils/model/snapshot';
import { pagesOf, scratchFolder, type Run } from '../../support/cli';
import { runCommand } from '../../support/cli-in-process';
import { CAPTURED_AT, snapshotWith, withAccessToken, withRefreshToken } from '../../support/snapshots';
import { accessToken, opaqueToken } from '../../support/tokens';

const { write } = scratchFolder();

function audit(snapshot: unknown, ...flags: string[]): Promise<Run> {
  return runCommand([
    'audit',
    '--snapshot',
    write(`${randomUUID()}.json`, snapshot),
    '--format',
    'json',
    ...flags,
  ]);
}

const expired = snapshotWith({
  localStorage: { access_token: accessToken({ iat: CAPTURED_AT - 600, exp: CAPTURED_AT - 1 }) },
});
const partlyRead = { ...withAccessToken(), indexedDB: 'broken' };

describe('the gate', () => {
  it.each<[string, unknown, string[], number]>([
    ['a high finding fails by default', withRefreshToken(), [], 1],
    ['a medium finding passes by default', withAccessToken(), [], 0],
    ['--fail-on includes its own severity', withAccessToken(), ['--fail-on', 'medium'], 1],
    ['--fail-on critical passes a high finding', withRefreshToken(), ['--fail-on', 'critical'], 0],
    ['--fail-on none passes anything', withRefreshToken(), ['--fail-on', 'none', '--profile', 'bff'], 0],
    ['--profile changes the verdict', withAccessToken(), ['--profile', 'bff'], 1],
    ['--min-score passes an equal score', withAccessToken(), ['--min-score', '89'], 0],
    ['--min-score fails a lower score', withAccessToken(), ['--min-score', '90'], 1],
    ['--min-score fails a page with no score', snapshotWith(), ['--min-score', '1'], 1],
    ['a signed-out page passes by default', snapshotWith(), [], 0],
    ['--require-token fails a signed-out page', snapshotWith(), ['--require-token'], 1],
    ['--require-token fails an expired token', expired, ['--require-token'], 1],
    ['--require-token passes a live token', withAccessToken(), ['--require-token'], 0],
    ['unread storage fails', partlyRead, [], 1],
    ['--allow-incomplete passes unread storage', partlyRead, ['--allow-incomplete'], 0],
  ])('%s', async (_, snapshot, flags, status) => {
    const run = await audit(snapshot, ...flags);
    expect(run.status, run.stderr).toBe(status);
    expect(run.stderr.includes('Failed https://app.example.com/: ')).toBe(status === 1);
    expect(pagesOf(run)).toHaveLength(1);
  });

  it('takes its options from the config file, under the flags', async () => {
    const config = write('gate.json', { failOn: 'medium', profile: 'spa' });
    expect((await audit(withAccessToken(), '--config', config)).status).toBe(1);
    const overridden = await audit(
      withAccessToken(),
      '--config',
      config,
      '--fail-on',
      'critical',
      '--profile',
      'bff',
    );
    expect([overridden.status, pagesOf(overridden)[0]?.profile]).toEqual([0, 'bff']);
  });

  it('keeps a suppressed finding in the report, and passes it', async () => {
    const suppressions = [
      { rule: 'refresh-token-storage', key: 'refresh_*', reason: 'Moving to a backend.' },
    ];
    const run = await audit(withRefreshToken(), '--config', write('suppress.json', { suppressions }));
    expect(run.status).toBe(0);
    expect(pagesOf(run)[0]?.findings).toMatchObject([
      { rule: 'refresh-token-storage', suppressed: { reason: 'Moving to a backend.' } },
    ]);
  });
});

describe('--baseline', () => {
  function visit(port: number, more: Record<string, string> = {}): Snapshot {
    const session = JSON.stringify({
      access_token: accessToken({ iat: CAPTURED_AT }),
      refresh_token: opaqueToken(),
    });
    const key = `oidc.user:http://127.0.0.1:${port + 1}:${randomUUID()}`;
    return snapshotWith({
      url: `http://localhost:${port}/users/${port * 7}`,
      localStorage: { [key]: session, ...more },
    });
  }
  const baselineOf = async (snapshot: Snapshot): Promise<string> =>
    write(`${randomUUID()}.json`, (await audit(snapshot)).stdout);

  it('passes known findings, although tokens, ports and user ids differ', async () => {
    expect((await audit(visit(5173))).status).toBe(1);
    const run = await audit(visit(5173), '--baseline', await baselineOf(visit(40123)), '--fail-on', 'info');
    expect(run.status, run.stderr).toBe(0);
  });

  it('matches a key whose accents an editor has decomposed', async () => {
    const withKey = (key: string): Snapshot => visit(5173, { [`${key}.refresh_token`]: opaqueToken() });
    const baseline = await baselineOf(withKey('cafe\u0301'));
    expect((await audit(withKey('caf\u00e9'), '--baseline', baseline)).status).toBe(0);
  });

  it('fails a new finding of a known rule', async () => {
    const run = await audit(
      visit(5173, { refresh_token: opaqueToken() }),
      '--baseline',
      await baselineOf(visit(40123)),
    );
    expect(run.status).toBe(1);
    expect(run.stderr).toContain('1 new finding at or above high: refresh-token-storage');
    expect(run.stderr.match(/New: .*/g)).toEqual([
      'New: high refresh-token-storage at localStorage refresh_token',
    ]);
  });

  it('fails a known finding that became more severe', async () => {
    const run = await audit(
      withRefreshToken(),
      '--baseline',
      await baselineOf(withRefreshToken()),
      '--profile',
      'bff',
    );
    expect(run.status).toBe(1);
  });

  it("does not excuse one site by another's findings", async () => {
    const other = { ...withRefreshToken(), url: 'https://shop.example.org/' };
    expect((await audit(other, '--baseline', await baselineOf(withRefreshToken()))).status).toBe(1);
  });
});

describe('tokenscope report', () => {
  it('merges reports in order, and gates them', async () => {
    const first = write('first.json', (await audit(withAccessToken())).stdout);
    const second = write(
      'second.json',
      (await audit({ ...withRefreshToken(), url: 'https://b.example/' })).stdout,
    );
    const merged = await runCommand(['report', first, second, '--format', 'json']);
    expect(merged.status).toBe(1);
    expect(pagesOf(merged).map(({ url }) => url)).toEqual(['https://app.example.com/', 'https://b.example/']);
    expect((await runCommand(['report', first])).status).toBe(0);
    expect((await runCommand(['report', first, '--min-score', '95'])).status).toBe(1);
    expect((await runCommand(['report', first, second, '--baseline', second])).status).toBe(0);
  });
});

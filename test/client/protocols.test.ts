import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, joinUrl, type Progress } from 'libsvn';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { failureOf } from '../support/async';
import { readFiles, Sandbox, tempDir } from '../support/sandbox';
import { protocols, type Server } from '../support/servers';
import { svnadmin, svnlook } from '../support/svn';

const NAME = 'naïve 修正 100%.txt';

describe.each(Object.entries(protocols))('over %s', (protocol, start) => {
  let server: Server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.stop());

  async function checkOut(options = {}) {
    const box = new Sandbox({ [NAME]: 'one\n', 'dir/b.txt': 'b\n' });
    const url = server.urlOf(box.repo);
    const client = new Client({ ...server.options, ...options });
    const wc = join(tempDir(), 'wc');
    return { box, url, client, wc, outcome: await client.checkout(url, wc) };
  }

  test('checkout, checkin, log, cat and lock', async () => {
    const { box, url, client, wc, outcome } = await checkOut();
    expect(outcome).toEqual({ revision: 1, conflicts: [], skipped: [] });
    expect(readFiles(wc)).toEqual(readFiles(box.wc));

    writeFileSync(join(wc, NAME), 'two\n');
    expect(await client.checkin(wc, 'Deuxième')).toMatchObject({ revision: 2, author: 'alice', reposRoot: url });
    expect(svnlook('cat', box.repo, NAME)).toBe('two\n');
    expect(svnlook('log', box.repo)).toBe('Deuxième\n');

    const log = await client.log(wc, { discoverChangedPaths: true });
    expect(log.map((entry) => entry.message)).toEqual(['Deuxième', 'Start']);
    expect(log[0].changedPaths).toMatchObject([{ path: `/${NAME}`, action: 'M', kind: 'file' }]);
    expect(await client.cat(joinUrl(url, NAME), { revision: 1, encoding: 'utf8' })).toBe('one\n');

    const [lock] = await client.lock(join(wc, NAME), 'Mine');
    expect(lock).toMatchObject({ path: `/${NAME}`, owner: 'alice', comment: 'Mine' });
    expect(svnlook('lock', box.repo, NAME)).toContain(lock.token);
    await client.unlock(join(wc, NAME));
    expect(svnlook('lock', box.repo, NAME)).toBe('');
  });

  test('checkinRemote', async () => {
    const { box, url, client } = await checkOut();
    const actions = [
      { op: 'copy', from: `${url}/dir/b.txt`, path: 'c.txt' },
      { op: 'put', path: 'b.txt', content: 'new\n' },
    ] as const;
    await client.checkinRemote(`${url}/dir`, actions, 'Remote');
    expect(svnlook('changed', box.repo)).toBe('U   dir/b.txt\nA   dir/c.txt\n');
    const stale = await failureOf(client.checkinRemote(`${url}/dir`, [actions[1]], 'Stale', { baseRevision: 1 }));
    expect(stale).toMatchObject({ code: expect.stringMatching(/OUT_OF_DATE|CONFLICT/), committed: false });
    expect(svnadmin('lstxns', box.repo)).toBe('');
  });

  test('a commit that is stopped leaves no transaction', async () => {
    const { box, url, client, wc } = await checkOut();
    const thrown = new Error('Stop');
    async function* content() {
      yield 'Half';
      throw thrown;
    }
    expect(
      await failureOf(client.checkinRemote(url, [{ op: 'put', path: 'new', content: content() }], 'Stopped')),
    ).toBe(thrown);
    writeFileSync(join(wc, NAME), 'two\n');
    expect(await failureOf(client.checkin(wc, 'Stopped', { onNotify: () => Promise.reject(thrown) }))).toBe(thrown);
    await vi.waitFor(() => expect(svnadmin('lstxns', box.repo)).toBe(''), 10_000);
    expect(box.youngest()).toBe(1);
  });

  test('an out-of-date commit is refused, and the edit is kept', async () => {
    const { box, client, wc } = await checkOut();
    box.commit({ [NAME]: 'theirs\n' });
    writeFileSync(join(wc, NAME), 'mine\n');
    const error = await failureOf(client.checkin(wc, 'Late'));
    const code = protocol.startsWith('http') ? 'SVN_ERR_WC_NOT_UP_TO_DATE' : 'SVN_ERR_FS_TXN_OUT_OF_DATE';
    expect(error).toMatchObject({ committed: false });
    expect(error.has(code)).toBe(true);
    expect(readFileSync(join(wc, NAME), 'utf8')).toBe('mine\n');
  });

  test("a hook's refusal arrives with its text", async () => {
    const { box, url, client } = await checkOut();
    box.hook('pre-commit', 'echo "Not today" >&2; exit 1');
    const error = await failureOf(client.mkdir(`${url}/new`, 'Try'));
    expect(error).toMatchObject({ code: 'SVN_ERR_REPOS_HOOK_FAILURE', committed: false });
    expect(error.message).toContain('Not today');
  });

  test('every read of a missing path is notFound', async () => {
    const { box, url, client } = await checkOut();
    const missing = `${url}/missing`;
    const reads = [
      client.cat(missing),
      client.list(missing),
      client.info(missing),
      client.log(missing),
      client.proplist(missing),
      client.annotate(missing),
      client.checkout(missing, join(box.dir, 'a')),
      client.export(missing, join(box.dir, 'b')),
      client.cat(`${url}/dir/b.txt`, { revision: 0 }),
    ];
    const errors = await Promise.all(reads.map(failureOf));
    expect(errors.filter((error) => !error.notFound)).toEqual([]);
    expect((await failureOf(client.cat(`${url}/dir`))).notFound).toBe(false);
  });

  test.skipIf(protocol === 'file')('onProgress counts bytes', async () => {
    const seen: Progress[] = [];
    await checkOut({ onProgress: (progress: Progress) => seen.push(progress) });
    const counts = seen.map((progress) => progress.transferred);
    expect(counts.at(-1)).toBeGreaterThan(200);
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  });
});

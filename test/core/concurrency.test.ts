import { symlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Client } from 'libsvn';
import { expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { Sandbox, tempDir } from '../support/sandbox';
import { statusLines, svnadmin, svnlook } from '../support/svn';

const client = new Client({ username: 'dev1' });
const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));

test('changes to one working copy queue up in order, through any client or path', async () => {
  const box = new Sandbox({ 'dir/keep': '' });
  const link = join(box.dir, 'link');
  symlinkSync(box.wc, link);
  const names = times(60, (i) => `${i % 2 ? 'dir/' : ''}f${i}`);
  box.write(Object.fromEntries(names.map((name) => [name, name])));
  const adds = names.map((name, i) => new Client().add(join(i % 3 ? box.wc : link, name)));
  const [commit] = await Promise.all([client.checkin(box.wc, 'All'), ...adds]);
  expect(commit?.revision).toBe(2);
  expect(svnlook('changed', box.repo).trim().split('\n')).toHaveLength(60);
});

test('calls wait for a checkout that has yet to make their working copy', async () => {
  const box = new Sandbox({ 'a/keep': '', 'b/keep': '' });
  const wc = join(tempDir(), 'wc');
  await Promise.all([
    client.checkout(box.url, wc),
    ...times(10, (i) => client.mkdir(join(wc, i % 2 ? 'a' : 'b', `d${i}`))),
  ]);
  expect(statusLines(wc)).toHaveLength(10);
});

test('200 calls at once on one client each get their own answer', async () => {
  const box = new Sandbox(Object.fromEntries(times(50, (i) => [`f${i}`, `content ${i}`])));
  const read = (i: number) => client.cat(`${box.url}/f${i % 100}`, { encoding: 'utf8' }).catch((error) => error.code);
  expect(await Promise.all(times(200, read))).toEqual(
    times(200, (i) => (i % 100 < 50 ? `content ${i % 100}` : 'SVN_ERR_FS_NOT_FOUND')),
  );
});

test('8 clients that commit to one repository lose nothing', async () => {
  const box = new Sandbox();
  const commits = await Promise.all(
    times(8, async (author) => {
      const own = new Client({ username: `dev${author}` });
      const made: [number | undefined, string][] = [];
      for (const path of times(5, (i) => `dev${author}-${i}`)) {
        made.push([(await own.checkinRemote(box.url, [{ op: 'put', path, content: path }], path))?.revision, path]);
      }
      return made;
    }),
  );
  for (const [revision, path] of commits.flat())
    expect(svnlook('changed', '-r', String(revision), box.repo)).toBe(`A   ${path}\n`);
  expect(box.youngest()).toBe(40);
  svnadmin('verify', box.repo);
});

test('callbacks may call the same client, however many are waiting', async () => {
  const box = new Sandbox({ 'a.txt': 'a\n' });
  const getLogMessage = async () => {
    // Neither libuv's threads nor ours are used up by the waiting calls.
    await readFile(box.path('a.txt'));
    return client.cat(`${box.url}/a.txt`, { encoding: 'utf8' });
  };
  await Promise.all(times(40, (i) => client.mkdir(`${box.url}/d${i}`, { getLogMessage })));
  expect([box.youngest(), svnlook('log', box.repo)]).toEqual([41, 'a\n\n']);
});

test('unread streams do not hold up other calls, and can be read later', async () => {
  const content = Buffer.alloc(2_000_000, 'x');
  const box = new Sandbox({ big: content });
  const streams = times(40, () => client.catStream(`${box.url}/big`));
  await Promise.all(streams.map((stream) => new Promise((ready) => stream.once('readable', ready))));
  expect((await client.info(box.url)).revision).toBe(1);
  for (const stream of streams) expect(stream.readableLength).toBeLessThan(content.length / 2);
  for (const stream of streams) expect((await buffer(stream)).equals(content)).toBe(true);
});

test('a callback that waits for a change to the working copy in use is refused, but may read it', async () => {
  const box = new Sandbox({ 'a.txt': 'a\n' });
  box.write({ 'a.txt': 'edit\n', 'new.txt': '' });
  const error = await failureOf(
    client.checkin(box.wc, undefined, { getLogMessage: () => client.add(box.path('new.txt')) }),
  );
  expect(error).toMatchObject({
    code: 'SVN_ERR_WC_LOCKED',
    message: expect.stringContaining('waiting for this callback'),
  });

  let later: Promise<unknown> | undefined;
  await client.checkin(box.wc, undefined, {
    getLogMessage: async () => (await client.status(box.path('a.txt')))[0].nodeStatus,
    onCommit: () => {
      later = client.add(box.path('new.txt'));
    },
  });
  await later;
  expect([svnlook('log', box.repo), statusLines(box.wc)]).toEqual(['modified\n', ['A       new.txt']]);
});

test("two callbacks that wait for each other's working copy do not hang", async () => {
  const boxes = times(2, () => new Sandbox({ 'a.txt': 'a\n' }));
  let arrived = 0;
  let open = () => {};
  const bothInside = new Promise<void>((resolve) => {
    open = resolve;
  });
  const results = await Promise.allSettled(
    boxes.map((box, i) => {
      box.write({ 'a.txt': 'edit\n' });
      const getLogMessage = async () => {
        if (++arrived === 2) open();
        await bothInside;
        await client.mkdir(boxes[1 - i].path('made'));
        return 'Done';
      };
      return client.checkin(box.wc, undefined, { getLogMessage });
    }),
  );
  expect(results).toContainEqual({
    status: 'rejected',
    reason: expect.objectContaining({ code: 'SVN_ERR_WC_LOCKED' }),
  });
});

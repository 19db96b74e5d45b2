import { renameSync, rmSync } from 'node:fs';
import { Client, type LogEntry, type SvnError } from 'libsvn';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failureOf } from '../support/async';
import { runScript } from '../support/child';
import { BareRepo, put } from '../support/history';
import { alice, startApache, startProxy, startSvnserve } from '../support/servers';
import { bytesOf, svnXml } from '../support/svn';

const interval = 10;

function project() {
  const repo = new BareRepo();
  repo.commit('mkdir', 'trunk', 'mkdir', 'trunk/docs', 'mkdir', 'other');
  let edits = 0;
  return { repo, edit: (path = 'trunk/a') => repo.commit('-m', `Edit ${++edits}`, put(path, `${edits}`)) };
}

/** Reads a watch in the background, until the test ends. */
function follow(watch: AsyncGenerator<LogEntry, void>) {
  const seen: LogEntry[] = [];
  const ended = (async () => {
    for await (const entry of watch) seen.push(entry);
  })().catch((error) => error);
  onTestFinished(() => void watch.return());
  const until = (revisions: number[]) =>
    vi.waitFor(() => expect(seen.map(({ revision }) => revision)).toEqual(revisions), 30_000);
  return { seen, ended, until };
}

const revisionsOf = (url: string, ...args: string[]) =>
  svnXml('log', url, ...args).log.logentry.map(({ revision }) => Number(revision));

test('it gives what svn log does, oldest first, and then each new commit', async () => {
  const { repo, edit } = project();
  for (const path of ['trunk/a', 'other/a', 'trunk/docs/a']) edit(path);
  const url = `${repo.url}/trunk`;
  const all = follow(new Client().watchLog(url, { after: 1, interval, discoverChangedPaths: true }));
  const docs = follow(new Client().watchLog(url, { after: 0, interval, paths: ['docs'], revprops: ['svn:log'] }));
  await all.until([2, 4]);
  for (const path of ['other/a', 'trunk/docs/a', 'trunk/a']) edit(path);
  await all.until(revisionsOf(url, '-r2:HEAD'));
  await docs.until(revisionsOf(`${url}/docs`, '-r1:HEAD'));
  expect(all.seen.at(-1)).toMatchObject({ author: 'alice', message: 'Edit 6', changedPaths: [{ path: '/trunk/a' }] });
  expect(docs.seen.at(-1)).toMatchObject({ author: null, message: 'Edit 5', changedPaths: null });
});

test('a backlog of several pages comes whole', async () => {
  const repo = new BareRepo();
  const revision = (number: number) =>
    `Revision-number: ${number}\n\nNode-path: d${number}\nNode-kind: dir\nNode-action: add\n\n`;
  const numbers = Array.from({ length: 1001 }, (_, index) => index + 1);
  const input = `SVN-fs-dump-format-version: 2\n\n${numbers.map(revision).join('')}`;
  bytesOf('svnadmin', ['load', '-q', '--no-flush-to-disk', repo.path], { input });
  await follow(new Client().watchLog(repo.url, { after: 0 })).until(numbers);
});

test('it tells of a branch that is deleted, after its last commits, and goes on when that is back', async () => {
  const { repo, edit } = project();
  edit();
  repo.commit('rm', 'trunk');
  const errors: string[] = [];
  const watch = follow(
    new Client().watchLog(`${repo.url}/trunk`, { after: 1, interval, onError: ({ code }) => errors.push(code) }),
  );
  await watch.until([2]);
  await vi.waitFor(() => expect(errors).toEqual(['SVN_ERR_FS_NOT_FOUND']), 30_000);
  await watch.until([2, repo.commit('cp', '2', 'trunk', 'trunk'), edit()]);
  expect(errors).toHaveLength(1);
});

describe.each([
  ['svnserve', (port?: number) => startSvnserve(port), /\( get-latest-rev |\( [a-z-]+ \( /g],
  ['Apache', (port?: number) => startApache({ port }), /^[A-Z]+ \S+ HTTP/gm],
])('with %s', (_, start, request) => {
  async function served() {
    const { repo, edit } = project();
    const state = { server: await start() };
    onTestFinished(() => state.server.stop());
    return { repo, edit, state, url: `${state.server.urlOf(repo.path)}/trunk` };
  }

  test('no commit is skipped or repeated across restarts', async () => {
    const { repo, edit, state, url } = await served();
    const errors: SvnError[] = [];
    const watch = follow(
      new Client(alice).watchLog(url, { after: 1, interval, onError: (error) => errors.push(error) }),
    );
    const revisions = [edit()];
    for (const _ of [1, 2]) {
      await watch.until(revisions);
      await state.server.stop();
      errors.length = 0;
      revisions.push(edit(), edit());
      await vi.waitFor(() => expect(errors.map(({ code }) => code)).toContain('ECONNREFUSED'), 30_000);
      state.server = await start(state.server.port);
      state.server.urlOf(repo.path);
    }
    await watch.until([...revisions, edit()]);
  });

  test('it starts at HEAD, and a look at nothing new is one request on one connection', async () => {
    const { repo, edit, state } = await served();
    const requests: string[] = [];
    const proxy = await startProxy(
      state.server,
      (chunk) => void requests.push(...(String(chunk).match(request) ?? [])),
    );
    onTestFinished(proxy.stop);
    const watch = follow(new Client(alice).watchLog(`${proxy.urlOf(repo.path)}/trunk`, { interval: 30 }));
    await vi.waitFor(() => expect(requests.length).toBeGreaterThan(20), 30_000);
    expect(new Set(requests.slice(15)).size).toBe(1);
    await watch.until([edit()]);
    expect(proxy.sockets).toHaveLength(1);
  });

  test('a refused login ends it', async () => {
    const { url } = await served();
    const error = await follow(new Client({ ...alice, password: 'wrong' }).watchLog(url, { interval })).ended;
    expect(error.has('SVN_ERR_RA_NOT_AUTHORIZED') || error.has('SVN_ERR_AUTHN_FAILED')).toBe(true);
  });

  test('another repository at the URL ends it, with none of its commits', async () => {
    const { repo, edit, state, url } = await served();
    const watch = follow(new Client(alice).watchLog(url, { after: 1, interval }));
    await watch.until([edit()]);
    const other = project();
    for (const _ of [1, 2, 3]) other.edit();
    await state.server.stop();
    rmSync(repo.path, { recursive: true });
    renameSync(other.repo.path, repo.path);
    state.server = await start(state.server.port);
    state.server.urlOf(repo.path);
    expect([(await watch.ended).code, watch.seen.length]).toEqual(['SVN_ERR_RA_UUID_MISMATCH', 1]);
  });
});

test('a wrong URL or option is an error, and no wait', async () => {
  const { repo } = project();
  const first = (url: string) => failureOf(new Client().watchLog(url).next());
  expect((await first(`${repo.url}/typo`)).code).toBe('SVN_ERR_FS_NOT_FOUND');
  expect((await first(`${repo.url}-typo`)).code).toBe('SVN_ERR_RA_LOCAL_REPOS_OPEN_FAILED');
  expect(() => new Client().watchLog(repo.url, { interval: 0 })).toThrow(/interval/);
});

test('a signal, or what onError throws, ends it', async () => {
  const { repo, edit } = project();
  const stop = new AbortController();
  const watch = follow(new Client().watchLog(repo.url, { after: 0, interval: 600_000, signal: stop.signal }));
  const own = new Error('Enough');
  const onError = () => Promise.reject(own);
  const failing = follow(new Client().watchLog(`${repo.url}/trunk`, { after: 1, interval, onError }));
  await watch.until([1]);
  stop.abort('why');
  expect(await watch.ended).toMatchObject({ name: 'AbortError', cause: 'why' });
  await failing.until([edit()]);
  repo.commit('rm', 'trunk');
  expect(await failing.ended).toBe(own);
});

test('it keeps the process alive while it waits, and not after the loop', async () => {
  const { repo } = project();
  const { code, stdout } = await runScript(
    `import { Client } from 'libsvn';
    const [url, client] = [process.argv[2], new Client()];
    setTimeout(() => client.mkdir(url + '/new', { message: 'Later' }), 200).unref();
    for await (const { message } of client.watchLog(url, { after: 1, interval: 50 })) {
      console.log(message);
      break;
    }`,
    repo.url,
  );
  expect([code, stdout]).toEqual([0, 'Later\n']);
});

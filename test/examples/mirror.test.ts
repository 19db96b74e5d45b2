import { join } from 'node:path';
import { Client } from 'libsvn';
import { expect, onTestFinished, test } from 'vitest';
import { makeHistory, Repo } from '../ra/support';
import { projectRoot, runNode } from '../support/child';
import { PASSWORDS, protocols } from '../support/servers';
import { bytesOf, svnadmin } from '../support/svn';

const original = makeHistory();
svnadmin('delrevprop', original.path, '-r2', 'svn:author');
svnadmin('delrevprop', original.path, '-r3', 'svn:log');
bytesOf('svnadmin', ['load', '-q', original.path], {
  input:
    'SVN-fs-dump-format-version: 2\n\nRevision-number: 8\nProp-content-length: 10\nContent-length: 10\n\nPROPS-END\n\n',
});

const dumpOf = (repo: Repo) =>
  bytesOf('svnadmin', ['dump', '-q', repo.path])
    .toString('latin1')
    .replace(/^UUID: .*$/m, '');

test.each(['file', 'svn', 'http'])(
  'over %s, the mirror dumps as its original does, and catches up',
  async (protocol) => {
    const server = await protocols[protocol]();
    onTestFinished(() => server.stop());
    const [source, mirror] = [new Repo(original), new Repo()];
    const args = [
      join(projectRoot, 'examples/mirror.mjs'),
      server.urlOf(source.path),
      server.urlOf(mirror.path),
      'alice',
    ];
    const run = () => runNode(args, { env: { ...process.env, SVN_PASSWORD: PASSWORDS.alice } });
    expect(await run()).toMatchObject({ code: 0, stderr: '' });
    source.commit('Later', 'cp', '1', '', 'root-copy', 'rm', 'branches');
    expect(await run()).toMatchObject({ code: 0, stdout: 'Copied r9\n' });
    expect(dumpOf(mirror) === dumpOf(source), 'the dumps are equal').toBe(true);
  },
);

test('replayRange mirrors in one request', async () => {
  const mirror = new Repo();
  const client = new Client();
  const [from, to] = [await client.openSession(original.url), await client.openSession(mirror.url)];
  await from.replayRange(1, 'HEAD', (_revision, revprops, replay) => to.commit(revprops, replay));
  expect([mirror.youngest(), mirror.exported('', 8)]).toEqual([8, original.exported('', 8)]);
});

// Summaries between two revisions on a server. See native/client/summary_shortcut.h.
import { spawnSync } from 'node:child_process';
import { Client } from 'libsvn';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failureOf } from '../support/async';
import { BareRepo, put } from '../support/history';
import { bob, protocols, startProxy, startSvnserve } from '../support/servers';
import { svnXml } from '../support/svn';

const NAMES = ['text é', 'props', 'both', 'unset', 'replaced', 'gone', 'same'];
const paint = (colour: string, name: string) => ['propset', 'colour', colour, `trunk/${name}`];
const repo = new BareRepo();
repo.commit('mkdir', 'trunk', ...NAMES.flatMap((name) => [put(`trunk/${name}`, 'one\n'), paint('red', name)]));
repo.commit(
  ...['text é', 'both', 'new'].map((name) => put(`trunk/${name}`, 'two\n')),
  ...['props', 'both'].map((name) => paint('blue', name)),
  ['propdel', 'colour', 'trunk/unset', 'rm', 'trunk/gone', 'rm', 'trunk/replaced'],
  [...put('trunk/replaced', 'two\n'), ...paint('red', 'replaced')],
);
repo.commit(put('trunk/text é', 'three\n'), put('trunk/same', 'three\n'));
repo.commit('cp', '2', 'trunk', 'secret');

describe.each(Object.keys(protocols))('over %s', (protocol) => {
  test('changes of text and of properties are told apart as svn does', async () => {
    const server = await protocols[protocol]();
    onTestFinished(server.stop);
    const client = new Client(server.options);
    for (const ignoreAncestry of [true, false]) {
      const flags = ['-r', '1:3', ...(ignoreAncestry ? [] : ['--notice-ancestry'])];
      const expected = svnXml('diff', '--summarize', `${repo.url}/trunk`, ...flags).diff.paths.path.map(
        ({ text, item, props }) => [
          decodeURI(text).split('/').at(-1),
          item.replace('none', 'normal'),
          props !== 'none',
        ],
      );
      const options = { revision1: 1, revision2: 3, ignoreAncestry };
      const changes = await client.diffSummarize(`${server.urlOf(repo.path)}/trunk`, options);
      const got = changes.map(({ path, summarizeKind, propChanged }) => [path, summarizeKind, propChanged]);
      expect(got.sort()).toEqual(expected.sort());
    }
  });
});

test.runIf(process.platform === 'linux')('only a file whose properties have changed is fetched', async () => {
  const server = await startSvnserve();
  let sent = '';
  const proxy = await startProxy(server, (chunk) => {
    sent += chunk;
    return undefined;
  });
  onTestFinished(() => proxy.stop().then(server.stop));
  const client = new Client(server.options);
  expect(await client.diffSummarize(`${proxy.urlOf(repo.path)}/trunk`, { change: 3 })).toHaveLength(2);
  expect(sent).not.toContain('get-file');
  await client.diffSummarize(`${proxy.urlOf(repo.path)}/trunk`, { change: 2 });
  expect(sent).toMatch(/get-file \( \d+:(trunk\/)?both /);
});

test('a side that is closed to the user fails, as it does in svn', async () => {
  const server = await startSvnserve(undefined, { authz: '[/]\nbob = r\n[/secret/same]\nbob =\n' });
  onTestFinished(server.stop);
  const [secret, trunk] = ['secret', 'trunk'].map((name) => `${server.urlOf(repo.path)}/${name}`);
  const login = ['--username', bob.username, '--password', bob.password, '--no-auth-cache'];
  const { stderr } = spawnSync('svn', ['diff', '--summarize', ...login, secret, trunk], { encoding: 'utf8' });
  const { errno } = await failureOf(new Client(bob).diffSummarize(secret, { target2: trunk }));
  expect(stderr).toContain(`E${errno}`);
});

// A checkout changes how SQLite keeps its journal, which nobody else may notice.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Client, type Notification } from 'libsvn';
import { beforeAll, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { runScript } from '../support/child';
import { readFiles, Sandbox, tempDir } from '../support/sandbox';
import { svn, svnmucc } from '../support/svn';

const client = new Client();
const journalSize = (wc: string) => statSync(join(wc, '.svn/wc.db-journal'), { throwIfNoEntry: false })?.size ?? 0;
let url: string;
let expected: object;

beforeAll(() => {
  const box = new Sandbox(Object.fromEntries(['trunk/a', 'trunk/b', 'trunk/c/d', 'lib/e'].map((name) => [name, name])));
  svnmucc('-U', box.url, '-m', 'Link', 'propset', 'svn:externals', '^/lib lib', 'trunk');
  url = `${box.url}/trunk`;
  const wc = tempDir();
  svn('checkout', url, wc);
  expected = readFiles(wc);
});

function expectSvnToComplete(wc: string) {
  svn('cleanup', wc);
  svn('update', wc);
  expect(readFiles(wc)).toEqual(expected);
}

test.each(['checkout', 'ensureCheckout'] as const)('%s lets others read, and leaves no journal', async (method) => {
  const wc = tempDir();
  const seen: { urls: string[]; journal: number }[] = [];
  const onNotify = async ({ action }: Notification) => {
    if (action !== 'updateAdd') return;
    const urls = [(await client.info(wc)).url, svn('info', '--show-item', 'url', '--no-newline', wc)];
    seen.push({ urls, journal: journalSize(wc) });
  };
  await client[method](url, wc, { onNotify });
  expect(seen).toMatchObject(Array(5).fill({ urls: [url, url] }));
  if (process.platform === 'linux') expect(seen[0].journal).toBeGreaterThan(0);
  expect([wc, join(wc, 'lib')].map(journalSize)).toEqual([0, 0]);
  expect(readFiles(wc)).toEqual(expected);
});

test('a checkout that fails leaves no journal', async () => {
  const [wc, error] = [tempDir(), new Error('Enough')];
  const onNotify = ({ action }: Notification) => {
    if (action === 'updateAdd') throw error;
  };
  expect(await failureOf(client.checkout(url, wc, { onNotify }))).toBe(error);
  expect(journalSize(wc)).toBe(0);
  expectSvnToComplete(wc);
});

test('svn completes a checkout that was killed', async () => {
  const wc = tempDir();
  const script = `
    import { Client } from 'libsvn';
    const onNotify = ({ action }) => action === 'updateAdd' && process.kill(process.pid, 'SIGKILL');
    new Client().checkout(...process.argv.slice(2), { onNotify });`;
  expect(await runScript(script, url, wc)).toMatchObject({ signal: 'SIGKILL' });
  expectSvnToComplete(wc);
});

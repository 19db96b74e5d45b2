import { Client, SvnError } from 'libsvn';
import { beforeAll, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { runNode, writeScript } from '../support/child';
import { Sandbox } from '../support/sandbox';
import { statusLines, svn } from '../support/svn';

const client = new Client();
let box: Sandbox;
beforeAll(() => {
  box = new Sandbox({ 'a.txt': 'a\n' });
});

test.each<[string, () => Promise<unknown>]>([
  ["Unknown key 'limt' in options. Did you mean 'limit'?", () => client.log(box.url, { limt: 1 })],
  ["Did you mean 'discoverChangedPaths'?", () => client.log(box.url, { discover_changed_paths: true })],
  ["Did you mean 'depth'?", () => client.add(box.wc, { recurse: true })],
  ["Did you mean 'noIgnore'?", () => client.status(box.wc, { ignore: true })],
  ['options.limit must be a whole number from 0 to 2147483647, not -1', () => client.log(box.url, { limit: -1 })],
  ['options.revision must be a whole number', () => client.cat(box.url, { revision: 1.5 })],
  ['options.revision is an invalid Date', () => client.cat(box.url, { revision: new Date('never') })],
  ["not '1:2'", () => client.cat(box.url, { revision: '1:2' })],
  [
    "options.depth must be one of 'empty', 'files', 'immediates', 'infinity', not 'all'",
    () => client.list(box.url, { depth: 'all' }),
  ],
  ['options must be a plain object, not a string', () => client.list(box.url, 'HEAD')],
  ['target must be a string or a URL, not undefined', () => client.log()],
  ['target must not be empty', () => client.rootUrlFromPath('')],
  ['paths[1] must not contain a NUL character', () => client.add(['a', 'b\0c'])],
  ['message has a lone surrogate', () => client.checkin(box.wc, '\uD800')],
  ['path must be a local path, not the URL', () => client.cleanup(box.url)],
  ["url must be a URL, not the path 'repo'", () => client.checkout('repo', 'wc')],
  ["must not contain '..'", () => client.cat(`${box.url}/%2E%2E/a.txt`)],
  ['an escape that no path can contain', () => client.cat(`${box.url}/a.txt%00.png`)],
  ['path contains the repository', () => client.import(box.dir, box.url, 'Everything')],
  ['is too deep', () => client.mkdir(box.url + '/d'.repeat(3000), 'Deep', { makeParents: true })],
  ['options.changelists must name a changelist', () => client.revert(box.wc, { changelists: [] })],
  ['not a Client', () => Client.prototype.log.call({}, box.url)],
])('a TypeError says: %s', async (message, call) => {
  const error = await failureOf(call());
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).toContain(message);
});

test("an SvnError has svn's chain, the code of its cause, and the caller in its stack", async () => {
  const url = `${box.url}-missing`;
  async function theCaller() {
    await client.list(url);
  }
  const error = await failureOf(theCaller());
  expect(error).toBeInstanceOf(SvnError);
  expect(error).toMatchObject({ name: 'SvnError', code: 'SVN_ERR_RA_LOCAL_REPOS_OPEN_FAILED', errno: 180001 });
  expect(error.has('SVN_ERR_RA_CANNOT_CREATE_SESSION')).toBe(true);
  expect(error.stack).toContain('theCaller');
  const lines = error.message.split('\n').map((line, i) => `svn: E${error.chain[i].errno}: ${line}`);
  expect(() => svn('list', url)).toThrow(lines.join('\n'));
});

test('options may be inherited, or be getters', async () => {
  class Options {
    get encoding() {
      return 'utf8';
    }
  }
  expect(await client.cat(`${box.url}/a.txt`, new Options())).toBe('a\n');
  expect(await client.cat(`${box.url}/a.txt`, Object.create({ encoding: 'utf8' }))).toBe('a\n');
});

test('a relative path is resolved when the call is made', async () => {
  box.write({ 'late.txt': '' });
  process.chdir(box.wc);
  const added = client.add('./late.txt');
  process.chdir('/');
  await added;
  expect(statusLines(box.wc)).toEqual(['A       late.txt']);
});

test('a closed client finishes its calls and refuses more', async () => {
  const closing = new Client();
  const running = closing.cat(`${box.url}/a.txt`, { encoding: 'utf8' });
  await closing[Symbol.asyncDispose]();
  expect(await running).toBe('a\n');
  await expect(closing.info(box.wc)).rejects.toThrow('closed');
});

test('import and require give the same classes', async () => {
  const script = writeScript(`import * as imported from 'libsvn';
    import { createRequire } from 'node:module';
    const required = createRequire(import.meta.url)('libsvn');
    console.log(Object.keys(required).filter((name) => imported[name] !== required[name]), typeof imported.Client);`);
  expect((await runNode([script])).stdout).toBe('[] function\n');
});

// What a hook says must reach the user, whatever the server can decode.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, svnVersion } from 'libsvn';
import { type HookName, installHook } from 'libsvn/hooks';
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { projectRoot, runNode } from '../support/child';
import { BareRepo, put } from '../support/history';
import { tempDir } from '../support/sandbox';
import { alice, type Server, startApache, startSvnserve } from '../support/servers';
import { svn } from '../support/svn';

const FULL = 'Größe 修正 😀';
const ESCAPED = 'Gr{U+00F6}{U+00DF}e {U+4FEE}{U+6B63} {U+1F600}';
const LOGIN = ['--username', alice.username, '--password', alice.password, '--no-auth-cache'];

// A copy, since Apache's user may not be able to reach the checkout or this Node.
const home = tempDir();
const node = join(home, 'node');
beforeAll(() => {
  chmodSync(home, 0o755);
  cpSync(process.execPath, node, { dereference: true });
  const addons = svnVersion.bundled ? ['prebuilds'] : ['build/Release/svn_repos.node', 'build/Release/svn_client.node'];
  for (const part of ['package.json', 'dist', ...addons]) {
    cpSync(join(projectRoot, part), join(home, 'node_modules/libsvn', part), { recursive: true });
  }
});

let repo: BareRepo;
beforeEach(() => {
  repo = new BareRepo();
  repo.commit(put('file', 'x'));
});

let scripts = 0;
function script(body: string, before = '') {
  const path = join(home, `hook${scripts++}.cjs`);
  writeFileSync(path, `${before}\nconst hooks = require('libsvn/hooks'); const text = '${FULL}';\n${body}`);
  return path;
}
const install = (name: HookName, body: string, before?: string) =>
  installHook(repo.path, name, script(body, before), { node, overwrite: true });

/** What `svn` prints, whether it fails or only warns. */
function said(...args: string[]) {
  const { stdout, stderr } = spawnSync('svn', ['--non-interactive', ...LOGIN, ...args]);
  return `${stdout}${stderr}`;
}

async function inLocale(locale: string | undefined, start: () => Promise<Server>) {
  for (const name of ['LC_ALL', 'LC_CTYPE']) vi.stubEnv(name, undefined);
  vi.stubEnv('LANG', locale);
  return start().finally(vi.unstubAllEnvs);
}

const DECLARED = 'LIBSVN_HOOK_ENCODING = utf8';
const utf8Apache = () => startApache({ directives: 'SVNUseUTF8 On' });

describe.each([
  ['svnserve with no locale', undefined, startSvnserve, '', ESCAPED],
  ['svnserve in a locale that is not installed', 'xx_YY.UTF-8', startSvnserve, '', ESCAPED],
  ['svnserve whose hooks alone have a locale', undefined, startSvnserve, 'LANG = C.UTF-8', ESCAPED],
  ['svnserve in a UTF-8 locale', 'C.UTF-8', startSvnserve, '', FULL],
  ['Apache with no locale', undefined, startApache, '', ESCAPED],
  ['Apache in a UTF-8 locale, which it ignores', 'C.UTF-8', startApache, '', ESCAPED],
  ['Apache with SVNUseUTF8, and hooks that are told so', undefined, utf8Apache, DECLARED, FULL],
])('under %s', (_name, locale, start, hooksEnv, shown) => {
  let server: Server;
  let url: string;
  beforeAll(async () => {
    server = await inLocale(locale, () => start());
  });
  afterAll(() => server.stop());
  beforeEach(() => {
    writeFileSync(join(repo.path, 'conf/hooks-env'), `[default]\n${hooksEnv}\n`);
    url = server.urlOf(repo.path);
  });
  const commit = () => said('mkdir', '-m', 'Message', `${url}/dir${repo.youngest()}`);

  test('the reason of each hook arrives', () => {
    const lock = () => said('lock', '--force', `${url}/file`);
    const unlock = () => said('unlock', '--force', `${url}/file`);
    let changes = 0;
    const revprop = () => said('propset', '--revprop', '-r1', 'p', String(changes++), url);
    const acts: [HookName, () => string][] = [
      ['post-commit', commit],
      ['pre-commit', commit],
      ['start-commit', commit],
      ['post-revprop-change', revprop],
      ['pre-revprop-change', revprop],
      ['post-lock', lock],
      ['post-unlock', unlock],
      ['pre-unlock', () => lock() + unlock()],
      ['pre-lock', lock],
    ];
    repo.hook('pre-revprop-change', 'exit 0');
    for (const [name, act] of acts) {
      // Subversion passes on the words of some post-* hooks only over some protocols.
      repo.hook(name, `echo '${name} says' >&2; exit 1`);
      const isHeard = act().includes(`${name} says`);
      if (name === 'post-unlock') lock();
      const entryPoint = name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
      install(name, `hooks.${entryPoint}((_, { reject }) => reject('${name} says ' + text));`);
      expect([name, act().includes(`${name} says ${shown}`)]).toEqual([name, isHeard]);
      if (!/^post-(un)?lock|^post-rev/.test(name)) expect([name, isHeard]).toEqual([name, true]);
    }
  });

  test('so does all that goes through process.stderr, or is thrown', () => {
    install(
      'pre-commit',
      `hooks.preCommit(async () => {
         console.warn('warn ' + text);
         process.emitWarning('warning ' + text);
         for (const byte of Buffer.from('bytes ' + text + '\\n')) process.stderr.write(Buffer.of(byte));
         process.stderr.write(Buffer.from('hex ' + text + '\\n').toString('hex'), 'hex');
         require('node:child_process').execFileSync('/bin/sh', ['-c', 'echo "child $0" >&2', text]);
         throw new Error('thrown ' + text);
       });
       hooks.preCommit(() => { Promise.reject(new Error('uncaught ' + text)); return new Promise(() => {}); });`,
    );
    const output = commit();
    for (const way of ['warn', 'warning', 'bytes', 'hex', 'child', 'thrown', 'uncaught']) {
      expect(output).toContain(`${way} ${shown}`);
    }
    expect(repo.youngest()).toBe(1);
  });

  test('no byte hides the rest', () => {
    install(
      'pre-commit',
      `hooks.preCommit((_, { reject }) => {
         process.stderr.write(Buffer.from('caf\\xe9\\n', 'latin1'));
         reject('First \\0 \\x1b[31m \\uffff \\ud800');
         reject('Last');
       });`,
    );
    expect(commit()).toMatch(/caf.*\nFirst \{U\+0000\} .*\nLast\n/);
  });

  test("pre-lock's token is its own, and a wrong one is explained", () => {
    const choose = (token: string) => `hooks.preLock((_, { useToken }) => { console.log(text); useToken(${token}); });`;
    install('pre-lock', choose(`'opaquelocktoken:mine'`));
    said('lock', `${url}/file`);
    expect(repo.look('lock', 'file')).toContain('UUID Token: opaquelocktoken:mine\n');
    install('pre-lock', choose(`'opaquelocktoken:' + text`));
    expect(said('lock', '--force', `${url}/file`)).toContain(`in ASCII, not 'opaquelocktoken:${shown}'`);
  });
});

describe('over file://', () => {
  const REFUSE = 'hooks.preCommit((_, { reject }) => reject(text));';
  const commitIn = (locale: string) => {
    vi.stubEnv('LC_ALL', locale);
    try {
      return said('mkdir', '-m', 'Message', `${repo.url}/dir`);
    } finally {
      vi.unstubAllEnvs();
    }
  };

  test('the locale of svn counts, and this package takes UTF-8 in any', async () => {
    install('pre-commit', REFUSE);
    expect(commitIn('C')).toContain(ESCAPED);
    expect(commitIn('C.UTF-8')).toContain(FULL);
    await expect(new Client().mkdir(`${repo.url}/dir`, 'Message')).rejects.toThrow(FULL);
  });

  test('also through a wrapper that stays', () => {
    repo.hook('pre-commit', `'${node}' '${script(REFUSE)}' "$@" || exit 1`);
    expect(commitIn('C')).toContain(ESCAPED);
    expect(commitIn('C.UTF-8')).toContain(FULL);
  });

  test.each([
    ['fails before it has a handler', 'throw new Error(text);', ''],
    [
      'took the stream before it loaded the package',
      'early.write(text); process.exitCode = 1;',
      'const early = process.stderr;',
    ],
  ])('also when the script %s', (_how, body, before) => {
    install('pre-commit', body, before);
    expect(commitIn('C')).toContain(ESCAPED);
  });

  test("a script's own handler of uncaught errors stays in charge", () => {
    const own = `process.once('uncaughtException', () => {});`;
    install('pre-commit', `hooks.preCommit(() => { setTimeout(() => { throw new Error(text); }); });`, own);
    svn('mkdir', '-m', 'Message', `${repo.url}/dir`);
    expect(repo.youngest()).toBe(2);
  });

  test('a trial prints the text as it is', async () => {
    expect(await runNode([script(REFUSE), repo.path, '-r', '1'], { env: {} })).toMatchObject({ stderr: `${FULL}\n` });
  });
});

import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installHook } from 'libsvn/hooks';
import { beforeEach, expect, test } from 'vitest';
import { writeScript } from '../support/child';
import { BareRepo } from '../support/history';
import { tempDir } from '../support/sandbox';

const refusing = (name?: string) =>
  writeScript(
    `require('libsvn/hooks').preCommit((txn, { reject }) => reject(JSON.stringify([process.argv0, process.title])));`,
    name ?? 'hook.cjs',
  );

let repo: BareRepo;
let launcher: string;
beforeEach(() => {
  repo = new BareRepo();
  launcher = join(repo.path, 'hooks/pre-commit');
});

test('the launcher needs no PATH, and its paths and switches stay text', () => {
  const odd = `it's "odd" $(echo x) \`echo y\` $HOME \\ ; é\n#`;
  const node = join(tempDir(), `Program Files ${odd}`, 'node');
  mkdirSync(join(node, '..'));
  symlinkSync(process.execPath, node);
  const script = refusing(`${odd}.cjs`);
  expect(installHook(repo.url, 'pre-commit', script, { node, nodeOptions: [`--title=${odd}`] })).toBe(launcher);
  expect(() => repo.commit('mkdir', 'dir')).toThrow(JSON.stringify([node, odd]));
});

test('anyone may run it, whatever the umask', () => {
  const before = process.umask(0o077);
  try {
    installHook(repo.path, 'pre-commit', pathToFileURL(refusing()));
  } finally {
    process.umask(before);
  }
  expect(statSync(launcher).mode & 0o777).toBe(0o755);
  expect(readdirSync(join(repo.path, 'hooks')).filter((name) => !name.endsWith('.tmpl'))).toEqual(['pre-commit']);
});

test('another hook is replaced only with overwrite; the same script is renewed', () => {
  const script = refusing();
  const exists = expect.objectContaining({ code: 'EEXIST', message: expect.stringContaining('overwrite') });
  repo.hook('pre-commit', 'echo theirs');
  expect(() => installHook(repo.path, 'pre-commit', script)).toThrow(exists);
  expect(readFileSync(launcher, 'utf8')).toContain('echo theirs');
  installHook(repo.path, 'pre-commit', script, { overwrite: true });
  installHook(repo.path, 'pre-commit', script, { nodeOptions: ['--title=renewed'] });
  expect(() => installHook(repo.path, 'pre-commit', refusing())).toThrow(exists);
  expect(() => repo.commit('mkdir', 'dir')).toThrow('renewed');
});

test('a launcher to which someone has added is another hook', () => {
  const script = refusing();
  installHook(repo.path, 'pre-commit', script);
  appendFileSync(launcher, 'echo more\n');
  expect(() => installHook(repo.path, 'pre-commit', script)).toThrow('another pre-commit hook');
});

test('a link is not written through', () => {
  const target = join(tempDir(), 'shared-hook');
  symlinkSync(target, launcher);
  expect(() => installHook(repo.path, 'pre-commit', refusing())).toThrow('another pre-commit hook');
  installHook(repo.path, 'pre-commit', refusing(), { overwrite: true });
  expect(existsSync(target)).toBe(false);
});

test('what could never run is refused', () => {
  const script = refusing();
  expect(() => installHook(repo.path, 'precommit' as never, script)).toThrow("one of 'start-commit', 'pre-commit'");
  expect(() => installHook(repo.path, 'pre-commit', `${script}.missing`)).toThrow('ENOENT');
  expect(() => installHook(repo.path, 'pre-commit', tempDir())).toThrow('scriptPath must be a file');
  expect(() => installHook(repo.path, 'pre-commit', script, { node: '/no/node' })).toThrow('/no/node');
  expect(() => installHook(tempDir(), 'pre-commit', script)).toThrow('format');
  expect(existsSync(launcher)).toBe(false);
  repo.hook('pre-commit', 'true');
  expect(() => installHook(repo.path, 'pre-commit', launcher, { overwrite: true })).toThrow('where the launcher goes');
});

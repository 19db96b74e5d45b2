// What the tarball holds, and that installing it is enough.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { SOURCES } from '../../deps/sources';
import { TARGETS } from '../../deps/targets';
import { makeCertificates } from '../support/certificates';
import { projectRoot } from '../support/child';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { alice, startApache } from '../support/servers';
import { bytesOf, svn } from '../support/svn';
import { arm64, execute, Guest, linux, PROJECT, TARBALL, windows } from './support/guests';

const BUNDLED_FOLDER = join(PROJECT, 'node_modules/libsvn/prebuilds/bundled');
const output = (program: string, ...args: string[]) => bytesOf(program, args).toString();

test('it is under 20 MB, and has every addon and licence', () => {
  console.log(`The tarball has ${statSync(TARBALL).size} bytes.`);
  expect(statSync(TARBALL).size).toBeLessThan(20e6);
  const wanted = [
    ...TARGETS.map(({ name }) => `${name}/svn.node`),
    ...SOURCES.flatMap(({ name, version, licences }) => licences.map((file) => `licences/${name}-${version}/${file}`)),
    'licences/zig/libcxx/LICENSE.TXT',
  ];
  expect(wanted.filter((file) => !existsSync(join(BUNDLED_FOLDER, file)))).toEqual([]);
});

test('the docs list the bundled versions', () => {
  const page = readFileSync(join(projectRoot, 'docs/installing.md'), 'utf8');
  expect(SOURCES.filter(({ version }) => !page.includes(`| ${version} |`))).toEqual([]);
});

test.each(['linux-x64', 'linux-arm64'])('%s exports only its entry points, and needs only glibc 2.28', (name) => {
  const addon = join(BUNDLED_FOLDER, name, 'svn.node');
  const exported = output('nm', '--dynamic', '--defined-only', '--just-symbols', addon).trim().split('\n');
  expect(exported).toEqual(['napi_register_module_v1', 'node_api_module_get_api_version_v1']);
  const dynamic = output('readelf', '--dynamic', '--version-info', addon);
  const needed = [...dynamic.matchAll(/Shared library: \[(.*)\]/g)].map(([, library]) => library);
  expect(needed.filter((library) => !/^(lib(c|m|dl|pthread|rt)\.so|ld-linux)/.test(library))).toEqual([]);
  const versions = [...dynamic.matchAll(/GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor));
  expect(versions.length).toBeGreaterThan(0);
  expect(Math.max(...versions)).toBeLessThanOrEqual(28);
});

test("the system's Subversion is preferred where it loads", async () => {
  const version = ({ libsvn }) => ({ ...libsvn.svnVersion });
  const shown = async (guest: Guest) => {
    const { major, minor, patch, bundled } = await guest.run(version);
    return [`${major}.${minor}.${patch}`, bundled];
  };
  expect(await shown(new Guest('default', [process.execPath]))).toEqual([svn('--version', '-q').trim(), false]);
  for (const guest of [linux, windows, arm64]) expect(await shown(guest)).toEqual([SOURCES[0].version, true]);
  expect((await windows.withEnv({ LIBSVN_USE: 'system' }).start(version)).stderr).toContain(
    'the package has none for LIBSVN_USE=system on win32-x64',
  );
});

test('pnpm installs it, with its commands', async () => {
  const cwd = tempDir();
  writeFiles(cwd, { 'package.json': '{}' });
  const pnpm = ['npx', '--yes', 'pnpm@10.34.10', 'add', '--ignore-scripts', '--store-dir', tempDir()];
  expect(await execute([...pnpm, TARBALL], { cwd, env: { HOME: process.env.DIST_HOME } })).toMatchObject({ code: 0 });
  cpSync(join(projectRoot, 'examples'), cwd, { recursive: true });
  expect((await linux.exec(['demo.mjs'], { cwd })).stdout).toContain('Accepted as r1.');
  const mail = ['-p', new Sandbox({ 'a.txt': '' }).repo, '-r', '1', '--to', 'dev@example.com', '--dry-run'];
  expect((await execute(['node_modules/.bin/svnnotify', ...mail], { cwd })).stdout).toMatch(/^Subject: .*Start/m);
});

test("npm's svnnotify runs from a hook, with no PATH", async () => {
  const box = new Sandbox();
  const command = `${PROJECT}/node_modules/.bin/svnnotify -p "$1" -r "$2" --to dev@example.com --dry-run`;
  box.hook('post-commit', `unset PATH; ${command} > ${box.dir}/mail`);
  box.commit({ 'a.txt': '' }, 'Tell them');
  expect(readFileSync(join(box.dir, 'mail'), 'utf8')).toMatch(/^Subject: .*Tell them/m);
});

/** A root folder with Node, a shell, their libraries and the project. Gives a guest that runs in it. */
function bareRoot(files: Record<string, string | Buffer>) {
  const root = tempDir();
  const libraries = output('ldd', process.execPath, '/bin/sh').match(/\/\S+(?= \(0x)/g) ?? [];
  for (const file of [process.execPath, '/bin/sh', ...libraries]) cpSync(realpathSync(file), join(root, file));
  cpSync(PROJECT, join(root, 'app'), { recursive: true, verbatimSymlinks: true });
  cpSync(join(projectRoot, 'examples'), join(root, 'app'), { recursive: true });
  writeFiles(root, { 'dev/null': '', 'etc/hosts': '127.0.0.1 localhost\n', ...files });
  mkdirSync(join(root, 'tmp'));
  expect(readdirSync(root, { recursive: true }).filter((name) => /lib(apr|svn_).*\.so/.test(String(name)))).toEqual([]);
  const enter = 'mount --bind /dev/null "$0/dev/null" && exec /usr/sbin/chroot "$0" "$@"';
  const command = ['unshare', '--map-root-user', '--mount', 'sh', '-c', enter, root, process.execPath];
  // A bare container has none of this machine's settings, such as a file of certificates.
  const unset = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
  return new Guest('bare', command, { ...unset, PATH: '/usr/bin:/bin', HOME: '/tmp', TMPDIR: '/tmp' });
}

test("the demo's job, and HTTPS, work in a root that has only Node and a shell", async () => {
  const tls = makeCertificates();
  const server = await startApache({ tls });
  onTestFinished(server.stop);
  const url = server.urlOf(new Sandbox({ 'a.txt': 'Over TLS' }).repo);
  const bare = bareRoot({
    'ca.pem': readFileSync(tls.authority),
    'app/cat.cjs': `new (require('libsvn').Client)(${JSON.stringify(alice)}).cat('${url}/a.txt').then(String).then(console.log)`,
  });
  const demo = await bare.exec(['/app/demo.mjs']);
  expect(demo).toMatchObject({ code: 0, stderr: '' });
  expect(demo.stdout).toMatch(/Refused\..*tab.*Accepted as r1\..*r1 \| dev1/s);
  const cat = await bare.exec(['/app/cat.cjs'], { env: { NODE_EXTRA_CA_CERTS: '/ca.pem' } });
  expect(cat).toMatchObject({ stdout: 'Over TLS\n', stderr: '' });
});

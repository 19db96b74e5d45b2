// What is different on Windows: paths, hooks through cmd, npm's shims and the certificate store.
import { X509Certificate } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { makeCertificates } from '../support/certificates';
import { BareRepo, put } from '../support/history';
import { parseMail, startSmtp } from '../support/mail';
import { tempDir, writeFiles } from '../support/sandbox';
import { alice, startApache, startSvnserve } from '../support/servers';
import { bytesOf, statusLines, svn, svnadmin, svnlook } from '../support/svn';
import { execute, Guest, TARBALL, windows, withPackage } from './support/guests';

const win = (...parts: string[]) => windows.path(join(...parts));

function repoWith(...actions: (string | string[])[]) {
  const repo = new BareRepo();
  if (actions.length > 0) repo.commit(...actions);
  return Object.assign(repo, { winUrl: windows.url(repo.path) });
}

/** Makes `folder` a share, and gives its UNC path. */
function share(folder: string) {
  const link = join(process.env.WINEPREFIX as string, 'dosdevices/unc/server', basename(folder).toLowerCase());
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(folder, link);
  onTestFinished(() => rmSync(link));
  return `\\\\server\\${basename(link)}`;
}

describe('paths', () => {
  test('every spelling of a path is taken, and results are as node:path writes them', async () => {
    const repo = repoWith('mkdir', 'Dir', put('Dir/File.txt', 'a'));
    const folder = tempDir();
    const file = win(folder, 'WC/Dir/File.txt');
    const spellings = [
      file,
      file.replaceAll('\\', '/'),
      file.replaceAll('\\', '//'),
      file.toLowerCase(),
      file.toUpperCase(),
      `\\\\?\\${file}`,
      file.slice(2),
      'wc\\dir\\.\\..\\DIR\\file.TXT',
    ];
    const got = await windows.run(
      async ({ libsvn, Client, fs, failure }, url, folder, repo, file, spellings) => {
        process.chdir(folder);
        const notified = [];
        const client = new Client({ onNotify: ({ path }) => void notified.push(path) });
        await client.checkout(url, 'WC');
        fs.writeFileSync(file, 'b');
        fs.writeFileSync('WC/stray', '');
        const infos = await Promise.all(spellings.map((path) => client.info(path)));
        return {
          notified,
          infos: infos.map(({ path, wcInfo }) => [path, wcInfo.wcRoot]),
          status: (await client.status('wc')).map(({ path }) => path),
          summary: (await client.diffSummarize('wc')).map(({ path }) => path),
          repository: libsvn.Repository.open(repo.replaceAll('\\', '/')).path,
          message: (await failure(client.info('WC/stray'))).message,
          failures: (await failure(client.revert(['WC/stray', 'WC/none']))).failures?.map(({ path }) => path),
        };
      },
      ...[repo.winUrl, win(folder), win(repo.path), file, spellings],
    );
    const stray = win(folder, 'WC/stray');
    expect(new Set(got.notified)).toEqual(
      new Set(['WC', 'WC/Dir', 'WC/Dir/File.txt'].map((name) => win(folder, name)).concat(got.failures)),
    );
    expect(got).toMatchObject({
      infos: spellings.map(() => [file, win(folder, 'WC')]),
      status: [file, stray],
      repository: win(repo.path),
      message: expect.stringContaining(stray),
      failures: [stray, win(folder, 'WC/none')],
    });
  });

  test('a rename that changes only the case, and a deleted name with another in its place', async () => {
    const repo = repoWith(put('readme.txt', 'a'), put('old.txt', 'old'));
    const wc = tempDir();
    await windows.run(
      async ({ Client, fs }, url, wc) => {
        const client = new Client();
        await client.checkout(url, wc);
        process.chdir(wc);
        await client.move('readme.txt', 'README.txt');
        await client.remove('old.txt');
        fs.writeFileSync('OLD.txt', 'new');
        await client.checkin(['old.txt', 'readme.txt', 'README.txt'], 'Rename');
      },
      ...[repo.winUrl, win(wc)],
    );
    expect(repo.look('changed').split('\n').sort()).toEqual(['', 'A   README.txt', 'D   old.txt', 'D   readme.txt']);
    expect(statusLines(wc)).toEqual(['?       OLD.txt']);
  });

  test.each(['a share', 'a path of over 260 characters'])('a repository and a working copy on %s', async (where) => {
    const top = tempDir();
    const folder = where === 'a share' ? top : join(top, ...Array(4).fill('long name é '.repeat(7).trim()));
    mkdirSync(folder, { recursive: true });
    const place = where === 'a share' ? share(folder) : win(folder);
    const got = await windows.run(async ({ libsvn, Client, fs, path }, place) => {
      const repository = libsvn.Repository.create(path.join(place, 'repo'));
      const client = new Client();
      const file = path.join(place, 'wc', 'a.txt');
      await client.checkout(repository.url, path.join(place, 'wc'));
      fs.writeFileSync(file, 'far away');
      await client.add(file);
      await client.checkin(path.toNamespacedPath(file), 'Add');
      return [repository.path, (await client.info(file)).path];
    }, place);
    expect(got).toEqual([`${place}\\repo`, `${place}\\wc\\a.txt`]);
    expect(svnlook('cat', join(folder, 'repo'), 'a.txt')).toBe('far away');
  });

  test('calls on two spellings of one folder run in order, even before it exists', async () => {
    const repo = repoWith(...Array.from({ length: 30 }, (_, i) => put(`f${i}`, 'x')));
    repo.commit(put('later', 'y'));
    const wc = join(tempDir(), 'Copy');
    const revisions = await windows.run(
      async ({ Client }, url, wc) => {
        const calls = [
          new Client().checkout(url, wc, { revision: 1 }),
          new Client().update(wc.toUpperCase(), { revision: 0 }),
          new Client().update(wc.toLowerCase().replaceAll('\\', '/')),
        ];
        return (await Promise.all(calls)).map(({ revision }) => revision);
      },
      ...[repo.winUrl, win(wc)],
    );
    expect([revisions, bytesOf('svnversion', [wc]).toString()]).toEqual([[1, 0, 2], '2\n']);
  });
});

describe('hooks', () => {
  const ODD = 'José & Søn 100% %OS% (x86) ^!';

  /** Installs `source` as a hook, from a folder with an odd name. */
  async function install(repo: string, hook: string, source: string, options = {}, guest = windows) {
    const script = join(withPackage({ [`${ODD}/hook.cjs`]: source }), ODD, 'hook.cjs');
    const job = (_, ...args) => require('libsvn/hooks').installHook(...args);
    return { script, launcher: await guest.run(job, win(repo), hook, win(script), options) };
  }

  const commit = (url: string, message: string, guest = windows) =>
    guest.run(
      ({ Client, failure }, url, message) => failure(new Client().mkdir(`${url}/dir`, { message })),
      ...[url, message],
    );

  const POLICY = `require('libsvn/hooks').preCommit((txn, { reject }) => {
    if (!txn.message.startsWith('PRJ-')) reject('Größe 修正: ' + txn.changed()[0].path);
  });`;

  test("a pre-commit hook refuses with a readable reason and accepts, whatever its paths and Node's", async () => {
    const repo = join(tempDir(), 'Ünï & co 50% off', 'repo');
    const node = join(tempDir(), ODD, 'node.exe');
    mkdirSync(dirname(repo));
    cpSync(windows.node[1], node);
    svnadmin('create', repo);
    const { launcher } = await install(repo, 'pre-commit', POLICY, { node: win(node) });
    expect(launcher).toBe(win(repo, 'hooks/pre-commit.cmd'));
    expect(await commit(windows.url(repo), 'Oops')).toMatchObject({
      codes: expect.arrayContaining(['SVN_ERR_REPOS_HOOK_FAILURE']),
      message: expect.stringMatching(/exit code 1\) with output:\s+Größe 修正: dir/),
    });
    expect(await commit(windows.url(repo), 'PRJ-1')).toEqual({ name: 'No failure' });
    expect(svnlook('log', repo)).toBe('PRJ-1\n');
  });

  test.each([[[]], [['--title=é "&" %OS%']]])(
    'the exit status is passed on, with nodeOptions %j',
    async (nodeOptions) => {
      const repo = repoWith();
      writeFiles(repo.path, { 'conf/hooks-env': '[default]\nCOLOUR = blue\n' });
      const source = `console.error(JSON.stringify([require.main === module, process.execArgv, process.env.COLOUR]));
      process.exit(42);`;
      await install(repo.path, 'pre-commit', source, { nodeOptions });
      const { message } = await commit(repo.winUrl, '');
      expect(message).toContain('exit code 42');
      expect(message).toContain(JSON.stringify([true, nodeOptions, 'blue']));
    },
  );

  test("a committer's path, name and comment stay arguments", async () => {
    const marker = join(tempDir(), 'ran');
    const cases = [
      ['a&mkdir,ran', 'x&mkdir,ran', `&mkdir ${win(marker)}`],
      ['a b & mkdir ran', 'DOMAIN\\Zoë Smith', `" & mkdir ${win(marker)} & "`],
      ['%OS%^!OS!;=(x)', '%PATH%', 'She said "mine" | more > ran'],
      ['q"&mkdir,ran&"', 'a<b', ''],
    ];
    const repo = repoWith(...cases.map(([name]) => put(name, '')));
    const log = join(tempDir(), 'log');
    const source = `require('fs').appendFileSync(${JSON.stringify(win(log))}, JSON.stringify(process.argv.slice(3, 6)) + '\\n')`;
    await install(repo.path, 'pre-lock', source);
    const left = await windows.run(
      async ({ libsvn, Client, fs }, url, cases) => {
        for (const [name, username, comment] of cases) {
          await new Client({ username }).lock(libsvn.joinUrl(url, name), comment);
        }
        return fs.existsSync('ran');
      },
      ...[repo.winUrl, cases],
    );
    const received = readFileSync(log, 'utf8').trim().split('\n');
    expect(received.map((line) => JSON.parse(line))).toEqual(cases.map(([name, ...rest]) => [`/${name}`, ...rest]));
    expect([left, existsSync(marker)]).toEqual([false, false]);
  });

  test("a path that could pass for a user's name is refused", async () => {
    const name = 'x y" admin "z z';
    const repo = repoWith(put(name, ''));
    await install(repo.path, 'pre-lock', '');
    const { message } = await windows.run(
      ({ libsvn, Client, failure }, url, name) =>
        failure(new Client({ username: 'bob' }).lock(libsvn.joinUrl(url, name), 'my lock')),
      ...[repo.winUrl, name],
    );
    expect([message, repo.admin('lslocks')]).toEqual([expect.stringContaining('cannot be told apart'), '']);
  });

  test('another hook is replaced only with overwrite, and its reason is readable too', async () => {
    const repo = repoWith();
    // In code page 437.
    writeFiles(repo.path, { 'hooks/pre-commit.bat': Buffer.from('@echo Gr\x94\xe1e 1>&2\r\n@exit 1\r\n', 'latin1') });
    expect((await commit(repo.winUrl, '')).message).toContain('Größe');
    await expect(install(repo.path, 'pre-commit', POLICY)).rejects.toThrow('EEXIST');
    const { script } = await install(repo.path, 'pre-commit', POLICY, { overwrite: true });
    await windows.run(
      (_, ...args) => require('libsvn/hooks').installHook(...args),
      win(repo.path),
      'pre-commit',
      win(script),
    );
    await expect(install(repo.path, 'pre-commit', POLICY)).rejects.toThrow('EEXIST');
    const files = readdirSync(join(repo.path, 'hooks')).filter((name) => !name.endsWith('.tmpl'));
    expect(files).toEqual(['pre-commit.cmd', 'pre-commit.launcher.cjs']);
  });

  test('children that start while hooks do, and outlive them, hold up no commit', async () => {
    const repo = repoWith();
    writeFiles(repo.path, { 'hooks/pre-commit.cmd': '@exit 0\r\n' });
    const outlived = await windows.run(async ({ Client }, url) => {
      const { spawn } = require('node:child_process');
      const children = [];
      const timer = setInterval(() => {
        if (children.length < 30)
          children.push(spawn('cmd.exe', ['/c', 'pause'], { stdio: ['pipe', 'ignore', 'ignore'] }));
      }, 20);
      await Promise.all(Array.from({ length: 16 }, (_, i) => new Client().mkdir(`${url}/${i}`, { message: '' })));
      clearInterval(timer);
      const alive = children.map(({ exitCode }) => exitCode === null);
      for (const child of children) child.kill();
      return new Set(alive);
    }, repo.winUrl);
    expect([outlived, repo.youngest()]).toEqual([new Set([true]), 16]);
  });

  test('a tunnel of the configuration runs', async () => {
    const server = await startSvnserve(undefined, { anonymous: true });
    onTestFinished(server.stop);
    const relay = `const socket = require('net').connect(${server.port}, '127.0.0.1');
      process.stdin.pipe(socket).pipe(process.stdout);`;
    const command = [windows.node[1], join(withPackage({ 'relay.cjs': relay }), 'relay.cjs')].map(
      (path) => `"Z:${path}"`,
    );
    const repo = repoWith(put('a.txt', 'Through'));
    const text = await windows.run(
      ({ Client }, url, test) =>
        new Client({ config: { config: { tunnels: { test } } } }).cat(url, { encoding: 'utf8' }),
      ...[`${server.urlOf(repo.path).replace('svn:', 'svn+test:')}/a.txt`, command.join(' ')],
    );
    expect(text).toBe('Through');
  });
});

test("npm installs it, and svnnotify and svnreview send mail from npm's shims and from a hook", async () => {
  const project = tempDir();
  writeFiles(project, { 'package.json': '{}' });
  const npm = realpathSync(bytesOf('which', ['npm']).toString().trim());
  // Linux's npm has just put the dependencies into its cache.
  const cache = bytesOf('env', [`HOME=${process.env.DIST_HOME}`, 'npm', 'config', 'get', 'cache'])
    .toString()
    .trim();
  const options = ['--ignore-scripts', '--offline', '--no-audit', `--cache=${win(cache)}`];
  const withNode = new Guest(windows.name, windows.node, { WINEPATH: win(dirname(windows.node[1])) });
  expect(await withNode.exec([win(npm), 'install', ...options, win(TARBALL)], { cwd: project })).toMatchObject({
    code: 0,
  });

  // npm's shim for a Node script leaves its batch file by a jump that fails on purpose, at which Wine's cmd stops.
  const reviewShim = 'node_modules/.bin/svnreview.cmd';
  const jump = /^endLocal & goto #_undefined_# .*? title %COMSPEC% & /m;
  writeFiles(project, { [reviewShim]: readFileSync(join(project, reviewShim), 'utf8').replace(jump, '') });

  const smtp = await startSmtp();
  const mail = `--to dev@example.com --from svn@example.com --smtp 127.0.0.1 --smtp-port ${smtp.port}`;
  const shim = (name: string) => win(project, `node_modules/.bin/${name}.cmd`);
  const cmd = (line: string) => execute(['wine', 'cmd', '/c', ...line.split(' ')], { env: withNode.env });
  const repo = repoWith('mkdir', 'dir', put('dir/naïve.txt', 'one\n'));
  const wc = tempDir();
  writeFiles(repo.path, { 'hooks/post-commit.cmd': `@call ${shim('svnnotify')} -p %1 -r %2 ${mail} --with-diff\r\n` });
  const { postCommitError } = await withNode.run(
    async ({ Client, fs }, url, wc) => {
      const client = new Client({ username: 'dev1' });
      await client.checkout(url, wc);
      fs.writeFileSync(`${wc}/dir/naïve.txt`, 'two\n');
      const commit = await client.checkin(wc, 'Größe');
      fs.writeFileSync(`${wc}/dir/naïve.txt`, 'three\n');
      return commit;
    },
    ...[repo.winUrl, win(wc)],
  );
  expect(postCommitError).toBeNull();
  expect(await cmd(`${shim('svnnotify')} -p ${win(repo.path)} -r 1 ${mail}`)).toMatchObject({ code: 0, stderr: '' });
  expect(await cmd(`${shim('svnreview')} ${win(wc)} -m Please ${mail}`)).toMatchObject({ code: 0, stderr: '' });
  expect((await cmd(`${shim('svnnotify')} -p ${win(wc)} -r 1 ${mail}`)).code).not.toBe(0);

  const [hooked, direct, review] = await Promise.all(smtp.received.map(({ raw }) => parseMail(raw)));
  expect([hooked.subject, direct.subject]).toEqual(['[2] Größe', '[1] Change']);
  expect(hooked.text).toMatch(/dir\/naïve\.txt.*\n-one\n\+two\n/s);
  expect(review.text).not.toContain('dir\\');
  // The patch gives the sender's tree, on Linux too.
  const other = join(tempDir(), 'wc');
  svn('checkout', repo.url, other);
  writeFiles(dirname(other), { patch: review.attachments[0].content });
  svn('patch', join(dirname(other), 'patch'), other);
  expect(readFileSync(join(other, 'dir/naïve.txt'), 'utf8')).toBe('three\n');
});

test("HTTPS trusts the system's store, unless ssl-trust-default-ca = no", async () => {
  const tls = makeCertificates();
  const server = await startApache({ tls });
  onTestFinished(server.stop);
  // How Windows keeps a certificate: a record of its type, a version, its length, and its DER.
  const { raw, fingerprint } = new X509Certificate(readFileSync(tls.authority));
  const blob = Buffer.concat([Buffer.from(Uint32Array.of(32, 1, raw.length).buffer), raw]).toString('hex');
  const key = `HKCU\\Software\\Microsoft\\SystemCertificates\\Root\\Certificates\\${fingerprint.replaceAll(':', '')}`;
  await execute(['wine', 'reg', 'add', key, '/v', 'Blob', '/t', 'REG_BINARY', '/d', blob, '/f']);
  onTestFinished(async () => void (await execute(['wine', 'reg', 'delete', key, '/f'])));
  const got = await windows.run(
    ({ Client, failure }, url, login) => {
      const config = { servers: { global: { 'ssl-trust-default-ca': 'no' } } };
      return Promise.all([login, { ...login, config }].map((options) => failure(new Client(options).info(url))));
    },
    ...[server.urlOf(new BareRepo().path), alice],
  );
  expect(got).toMatchObject([
    { name: 'No failure' },
    { codes: expect.arrayContaining(['SVN_ERR_RA_SERF_SSL_CERT_UNTRUSTED']) },
  ]);
});

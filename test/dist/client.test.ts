// The client's work on each platform, checked with svn.
import { spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { makeCertificates } from '../support/certificates';
import { BareRepo, put } from '../support/history';
import { readFiles, tempDir, writeFiles } from '../support/sandbox';
import { alice, type Server, startApache, startProxy, startSvnserve } from '../support/servers';
import { bytesOf, statusLines, svn, svnadmin, svnlook, svnXml } from '../support/svn';
import { arm64, BUNDLED, type Guest, system } from './support/guests';

const NAME = 'naïve 修正.txt';
const tls = makeCertificates();
const servers: Record<string, Server> = {};
beforeAll(async () => {
  Object.assign(servers, { svn: await startSvnserve(), http: await startApache(), https: await startApache({ tls }) });
});
afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

describe.each(BUNDLED)('%s', (_, guest) => {
  test.each(['file', 'svn', 'http', 'https'])('the main job over %s, with a login', async (scheme) => {
    const repo = new BareRepo();
    repo.commit(put('old.txt', 'one\n'));
    const url = servers[scheme]?.urlOf(repo.path) ?? guest.url(repo.path);
    const wc = tempDir();
    const got = await guest.withEnv({ NODE_EXTRA_CA_CERTS: guest.path(tls.authority) }).run(
      async ({ Client, fs, path, failure }, url, wc, login, name) => {
        const client = new Client(login);
        await client.checkout(url, wc);
        fs.writeFileSync(path.join(wc, name), 'new\n');
        fs.appendFileSync(path.join(wc, 'old.txt'), 'two\n');
        await client.add(path.join(wc, name));
        const { revision } = await client.checkin(wc, 'Größe');
        await client.lock(path.join(wc, name), 'Mine');
        const [entry] = await client.log(url, { discoverChangedPaths: true });
        const old = await client.cat(`${url}/old.txt`, { revision: 1, encoding: 'utf8' });
        const stranger = await failure(new Client({ ...login, password: 'wrong' }).info(url));
        return { revision, entry, old, stranger };
      },
      ...[url, guest.path(wc), alice, NAME],
    );
    const [logged] = svnXml('log', '-v', repo.url).log.logentry;
    expect([logged.author, logged.msg, got.revision, got.old]).toEqual(['alice', 'Größe', 2, 'one\n']);
    expect(got.entry).toMatchObject({ author: logged.author, message: logged.msg, date: new Date(logged.date) });
    expect(got.entry.changedPaths.map(({ path }) => path).sort()).toEqual([`/${NAME}`, '/old.txt']);
    expect([repo.look('cat', NAME), repo.look('cat', 'old.txt')]).toEqual(['new\n', 'one\ntwo\n']);
    expect(repo.look('lock', NAME)).toMatch(/Owner: alice.*Mine/s);
    expect(statusLines(wc)).toEqual([`     K  ${NAME}`]);
    const refusal = { svn: 'SVN_ERR_RA_NOT_AUTHORIZED', file: undefined }[scheme];
    expect(got.stranger.code).toBe(scheme.startsWith('http') ? 'SVN_ERR_AUTHN_FAILED' : refusal);
  });

  test('HTTPS trusts what Node trusts, and nothing with ssl-trust-default-ca = no', async () => {
    const url = servers.https.urlOf(new BareRepo().path);
    const verdicts = (env: NodeJS.ProcessEnv) =>
      guest.withEnv(env).run(
        async ({ Client, failure }, url, login) => {
          const config = { servers: { global: { 'ssl-trust-default-ca': 'no' } } };
          const clients = [new Client(login), new Client({ ...login, config })];
          const failures = await Promise.all(clients.map((client) => failure(client.info(url))));
          const socket = require('node:tls').connect({
            host: '127.0.0.1',
            port: new URL(url).port,
            servername: 'localhost',
          });
          const node = await failure(require('node:events').once(socket, 'secureConnect'));
          socket.destroy();
          const untrusted = ({ codes }) => codes?.includes('SVN_ERR_RA_SERF_SSL_CERT_UNTRUSTED');
          return [node, ...failures].map((each) => (untrusted(each) ? 'untrusted' : each.name));
        },
        ...[url, alice],
      );
    const file = guest.path(tls.authority);
    const trusted = ['No failure', 'No failure', 'untrusted'];
    expect(await verdicts({ NODE_EXTRA_CA_CERTS: file })).toEqual(trusted);
    const refused = ['Error', 'untrusted', 'untrusted'];
    // Debian's Node, the one for arm64, is built to use OpenSSL's authorities.
    expect(await verdicts({ SSL_CERT_FILE: file })).toEqual(guest === arm64 ? trusted : refused);
    expect(await verdicts({ SSL_CERT_FILE: file, NODE_OPTIONS: '--use-bundled-ca' })).toEqual(refused);
    expect(await verdicts({ SSL_CERT_FILE: file, NODE_OPTIONS: '--use-openssl-ca' })).toEqual(trusted);
  });

  test('a client certificate', async () => {
    const server = await startApache({ tls, clientCertificate: true });
    onTestFinished(server.stop);
    const global = {
      'ssl-authority-files': guest.path(tls.authority),
      'ssl-client-cert-file': guest.path(tls.clientCertificate),
      'ssl-client-cert-password': tls.clientPassword,
    };
    const repo = new BareRepo();
    const options = { ...alice, config: { servers: { global } } };
    await guest.run(
      ({ Client }, url, options) => new Client(options).mkdir(`${url}/dir`, { message: 'Add' }),
      ...[server.urlOf(repo.path), options],
    );
    expect(repo.look('changed')).toBe('A   dir/\n');
  });

  test('conflicts, locks and native line ends', async () => {
    const repo = new BareRepo();
    const native = ['propset', 'svn:eol-style', 'native', 'a.txt'];
    repo.commit(put('a.txt', 'one\ntwo\n'), native, put('b.bin', 'b'), 'propset', 'svn:needs-lock', '*', 'b.bin');
    repo.commit(put('a.txt', 'theirs\ntwo\n'));
    const wc = tempDir();
    const got = await guest.run(
      async ({ Client, fs, path, failure }, url, wc, bob) => {
        const client = new Client({ username: 'alice' });
        const [text, binary] = ['a.txt', 'b.bin'].map((name) => path.join(wc, name));
        await client.checkout(url, wc, { revision: 1 });
        const checkedOut = fs.readFileSync(text, 'utf8');
        fs.writeFileSync(text, checkedOut.replace('one', 'mine'));
        const { conflicts } = await client.update(wc);
        const refused = await failure(client.checkin(wc, 'Too soon'));
        await client.resolved(text, { choice: 'mineFull' });
        await client.checkin(wc, 'Mine');
        const writable = () => (fs.statSync(binary).mode & 0o200) !== 0;
        const before = writable();
        await client.lock(binary);
        const taken = await failure(new Client({ username: bob }).lock(`${url}/b.bin`));
        return { checkedOut, conflicts, refused, taken, writable: [before, writable()] };
      },
      ...[guest.url(repo.path), guest.path(wc), 'bob'],
    );
    expect(got).toMatchObject({
      checkedOut: guest.isWindows ? 'one\r\ntwo\r\n' : 'one\ntwo\n',
      conflicts: [guest.path(join(wc, 'a.txt'))],
      refused: { codes: expect.arrayContaining(['SVN_ERR_WC_FOUND_CONFLICT']) },
      taken: { code: 'SVN_ERR_FS_PATH_ALREADY_LOCKED' },
      writable: [false, true],
    });
    expect([repo.look('cat', 'a.txt'), repo.youngest()]).toEqual(['mine\ntwo\n', 3]);
    expect(repo.look('lock', 'b.bin')).toContain('Owner: alice');
  });

  test('streams of content, of a diff, of a dump and into a load', async () => {
    const content = randomBytes(6_000_000);
    const repo = new BareRepo();
    repo.commit(put('big', content), put('a.txt', 'one\n'));
    repo.commit(put('a.txt', 'two\n'));
    const copy = join(tempDir(), 'copy');
    const got = await guest.run(
      async ({ libsvn, Client }, url, login, source, copy) => {
        const client = new Client(login);
        const hash = require('node:crypto').createHash('sha1');
        for await (const chunk of client.catStream(`${url}/big`)) hash.update(chunk);
        for await (const _ of client.catStream(`${url}/big`)) break;
        const revisions = [];
        for await (const { revision } of client.iterLog(url)) revisions.push(revision);
        const repository = libsvn.Repository.open(source);
        const diff = await require('node:stream/consumers').text(repository.revisionRoot(2).diffStream());
        await libsvn.Repository.create(copy).load(repository.dumpStream());
        return { sha1: hash.digest('hex'), revisions, diff };
      },
      ...[servers.svn.urlOf(repo.path), alice, guest.path(repo.path), guest.path(copy)],
    );
    expect(got.sha1).toBe(createHash('sha1').update(content).digest('hex'));
    expect(got.revisions).toEqual([2, 1]);
    expect(got.diff.replaceAll('\r\n', '\n')).toBe(repo.look('diff'));
    expect(bytesOf('svnadmin', ['dump', '-q', copy]).equals(bytesOf('svnadmin', ['dump', '-q', repo.path]))).toBe(true);
  });

  test('a repository that is rebuilt in the same place is read anew', async () => {
    const dumps = ['first', 'other'].map((text) => {
      const repo = new BareRepo();
      repo.admin('setuuid', '11111111-2222-3333-4444-555555555555');
      repo.commit(put('a.txt', text));
      return bytesOf('svnadmin', ['dump', '-q', repo.path]);
    });
    const got = await guest.run(
      async ({ libsvn, Client, fs }, place, dumps) => {
        const texts = [];
        for (const dump of dumps) {
          fs.rmSync(place, { recursive: true, force: true });
          const repository = libsvn.Repository.create(place);
          await repository.load(dump);
          repository.close();
          texts.push(await new Client().cat(`${repository.url}/a.txt`, { encoding: 'utf8' }));
        }
        return texts;
      },
      ...[guest.path(join(tempDir(), 'repo')), dumps],
    );
    expect(got).toEqual(['first', 'other']);
  });

  test('commits through a Client and through a Repository exclude each other', async () => {
    const repo = new BareRepo();
    await guest.run(async ({ libsvn, Client }, place) => {
      const repository = libsvn.Repository.open(place);
      const direct = async (name) => {
        const txn = await repository.beginTxn();
        txn.makeDir(name);
        await txn.commit();
      };
      const both = (i) => [direct(`a${i}`), new Client().mkdir(`${repository.url}/b${i}`, { message: '' })];
      await Promise.all(Array.from({ length: 10 }, (_, i) => both(i)).flat());
    }, guest.path(repo.path));
    repo.admin('verify');
    expect(svn('list', repo.url).split('\n').filter(Boolean)).toHaveLength(20);
  });

  // Debian's Subversion takes the first kind, and APR as it is released the second.
  test.skipIf(guest.isWindows).each(['flock', 'lockf'])("a commit waits for another writer's %s", async (kind) => {
    const repo = new BareRepo();
    const file = join(repo.path, 'db/write-lock');
    const hold = `import fcntl, sys; f = open(sys.argv[1], 'w'); fcntl.${kind}(f, fcntl.LOCK_EX); print(flush=True); sys.stdin.read()`;
    const writer = spawn('python3', ['-c', hold, file]);
    onTestFinished(() => void writer.kill());
    await once(writer.stdout, 'data');
    const commit = guest.run(
      ({ Client }, url) => new Client().mkdir(url, { message: '' }),
      guest.url(`${repo.path}/a`),
    );
    const waiter = new RegExp(`-> .*:${statSync(file).ino} `);
    await expect.poll(() => readFileSync('/proc/locks', 'utf8'), { timeout: 60_000 }).toMatch(waiter);
    expect(repo.youngest()).toBe(0);
    writer.stdin.end();
    expect([(await commit).revision, repo.youngest()]).toEqual([1, 1]);
  });

  test("a build's calls: ensureCheckout, revisionStatus and watchLog, on kept connections", async () => {
    const repo = new BareRepo();
    const externals = ['propset', 'svn:externals', '^/lib vendor/lib', 'trunk'];
    repo.commit('mkdir', 'trunk', 'mkdir', 'lib', put(`trunk/${NAME}`, 'one'), put('lib/l', 'l'), externals);
    repo.commit(put(`trunk/${NAME}`, 'two'));
    const proxy = await startProxy(servers.svn);
    onTestFinished(proxy.stop);
    const wc = tempDir();
    const got = await guest.run(
      async ({ Client, fs }, url, wc, login, name) => {
        const client = new Client(login);
        await client.ensureCheckout(url, wc, { revision: 1 });
        for (const path of [name, 'vendor/stray', 'vendor/lib/l']) fs.writeFileSync(`${wc}/${path}`, 'left over');
        fs.chmodSync(`${wc}/vendor/stray`, 0o444);
        const before = (await client.revisionStatus(wc)).text;
        const { previousRevision } = await client.ensureCheckout(url, wc, { clean: true });
        for (const change of [2, -2, 2, -2]) await client.diff(url, { change });
        const watch = client.watchLog(url, { after: previousRevision });
        const { value } = await watch.next();
        await watch.return();
        return [before, previousRevision, value.revision];
      },
      ...[`${proxy.urlOf(repo.path)}/trunk`, guest.path(wc), alice, NAME],
    );
    expect([got, readFiles(wc)]).toEqual([['1M', 1, 2], { [NAME]: 'two', 'vendor/lib/l': 'l' }]);
    // The watch has one of its own.
    expect(proxy.sockets.length).toBeLessThanOrEqual(4);
  });

  test('authz, text, dumps and freeze', async () => {
    const repo = new BareRepo();
    repo.commit(put(NAME, 'one\n'));
    const folder = tempDir();
    writeFiles(folder, { authz: '[/]\r\nalice = rw\r\n* = r\r\n' });
    const got = await guest.run(
      async ({ libsvn, fs, path }, place, folder) => {
        const repository = libsvn.Repository.open(place);
        const paths = [];
        for await (const record of libsvn.parseDump(repository.dumpStream())) paths.push(record.path);
        await repository.freeze(() => fs.copyFileSync(path.join(place, 'db/current'), path.join(folder, 'current')));
        return {
          access: libsvn.Authz.open(path.join(folder, 'authz')).access('/', { username: 'bob' }),
          merged: await libsvn.mergeText('a\nb\nc\n', 'A\nb\nc\n', 'a\nb\nC\n', { encoding: 'utf8' }),
          root: libsvn.Repository.findRoot(path.join(place, 'db')),
          last: paths.at(-1),
        };
      },
      ...[guest.path(repo.path), guest.path(folder)],
    );
    const access = bytesOf('svnauthz', ['accessof', '--username', 'bob', '--path', '/', join(folder, 'authz')]);
    expect(got).toMatchObject({ merged: { content: 'A\nb\nC\n' }, root: guest.path(repo.path), last: NAME });
    expect([`${got.access}\n`, readFiles(folder).current]).toEqual([String(access), repo.look('youngest')]);
  });

  test('what it lacks is named', async () => {
    const bdb = new BareRepo('--fs-type', 'bdb');
    const got = await guest.run(
      ({ libsvn, Client, failure }, place, url) =>
        Promise.all([failure(() => libsvn.Repository.open(place)), failure(new Client().info(url))]),
      ...[guest.path(bdb.path), guest.url(bdb.path)],
    );
    for (const { message } of got) expect(message).toMatch(/bundled Subversion has no Berkeley DB/);
  });
});

describe("each build's working copy and repository open in the others, and in svn", () => {
  const all: Guest[] = [system, ...BUNDLED.map(([, guest]) => guest)];
  test.each(all.map((guest) => [guest.name, guest] as const))('made by %s', async (_, maker) => {
    const [repo, wc] = ['repo', 'wc'].map((name) => join(tempDir(), name));
    await maker.run(({ libsvn }, repo) => void libsvn.Repository.create(repo), maker.path(repo));
    // Over svn://, since a file: URL differs between Windows and Linux.
    const url = servers.svn.urlOf(repo);
    await maker.run(({ Client }, url, wc, login) => new Client(login).checkout(url, wc), url, maker.path(wc), alice);
    for (const guest of all) {
      await guest.run(
        async ({ libsvn, Client, fs, path }, repo, wc, login, name) => {
          const client = new Client(login);
          await client.mkdir(`${libsvn.Repository.open(repo).url}/from-${name}`, { message: 'Directly' });
          await client.update(wc);
          fs.writeFileSync(path.join(wc, `from-${name}`, 'é.txt'), name);
          await client.add(path.join(wc, `from-${name}`, 'é.txt'));
          await client.checkin(wc, 'From the working copy');
        },
        ...[guest.path(repo), guest.path(wc), alice, guest.name],
      );
    }
    svnadmin('verify', repo);
    expect([statusLines(wc), svnlook('youngest', repo)]).toEqual([[], `${all.length * 2}\n`]);
    const exported = join(tempDir(), 'export');
    svn('export', `file://${repo}`, exported);
    expect(readFiles(exported)).toEqual(Object.fromEntries(all.map(({ name }) => [`from-${name}/é.txt`, name])));
    expect(readFiles(wc)).toEqual(readFiles(exported));
  });
});

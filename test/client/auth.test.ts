import { spawn } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { inspect } from 'node:util';
import { Client, type ClientOptions, type ServerCertificate, svnVersion, type TunnelRequest } from 'libsvn';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { failureOf } from '../support/async';
import { type Certificates, makeCertificates } from '../support/certificates';
import { runNode, writeScript } from '../support/child';
import { readFiles, Sandbox, tempDir } from '../support/sandbox';
import {
  alice,
  bob,
  freePort,
  type Server,
  startApache,
  startSvnserve,
  startTunnel,
  tunnelArguments,
} from '../support/servers';
import { svn, svnlook } from '../support/svn';

let box: Sandbox;
beforeAll(() => {
  box = new Sandbox({ 'a.txt': 'a\n', 'secret/plan.txt': 'plan\n' });
});

const read = (url: string, options: ClientOptions) =>
  new Client({ configDir: tempDir(), ...options }).cat(`${url}/a.txt`, { encoding: 'utf8' });
const everythingIn = (folder: string) => Object.values(readFiles(folder)).join('');

describe.each([
  ['svnserve', () => startSvnserve(), 'SVN_ERR_RA_NOT_AUTHORIZED', 'SVN_ERR_RA_NOT_AUTHORIZED'],
  ['Apache', () => startApache(), 'SVN_ERR_AUTHN_FAILED', 'SVN_ERR_RA_DAV_FORBIDDEN'],
])('logging in to %s', (_, start, loginFailure, denial) => {
  let server: Server;
  let url: string;
  beforeAll(async () => {
    server = await start();
    url = server.urlOf(box.repo);
  });
  afterAll(() => server.stop());

  test('a wrong password, or none, is refused, and is never shown', async () => {
    const configDir = tempDir();
    const client = new Client({ configDir, username: 'alice', password: 'wrong-guess' });
    const error = await failureOf(client.list(url));
    expect(error.code).toBe(loginFailure);
    expect(inspect([error, client], { showHidden: true, depth: null }) + everythingIn(configDir)).not.toContain(
      'wrong-guess',
    );
    expect((await failureOf(read(url, {}))).code).toBe(loginFailure);
    expect(inspect(await failureOf(read(url.replace('://', '://alice:in-the-url@'), {})))).not.toContain('in-the-url');
  });

  test('a denied path is refused, and is left out of a checkout', async () => {
    const client = new Client(bob);
    expect((await failureOf(client.cat(`${url}/secret/plan.txt`))).code).toBe(denial);
    const wc = tempDir();
    await client.checkout(url, wc);
    expect(Object.keys(readFiles(wc))).toEqual(['a.txt']);
  });

  test('getLogin is asked again after a wrong answer, and not after a right one', async () => {
    const getLogin = vi.fn().mockResolvedValueOnce({ password: 'wrong' }).mockResolvedValue(alice);
    const client = new Client({ username: 'alice', getLogin });
    await client.info(url);
    await client.export(url, join(tempDir(), 'out'));
    expect(getLogin.mock.calls).toEqual(
      Array(2).fill([{ realm: expect.stringContaining('Test realm'), username: 'alice' }]),
    );
  });

  test('getLogin can give up, throw, or be wrong for ever', async () => {
    const thrown = new Error('No vault');
    expect((await failureOf(read(url, { getLogin: () => null }))).code).toBe(loginFailure);
    expect(await failureOf(read(url, { getLogin: () => Promise.reject(thrown) }))).toBe(thrown);
    expect((await failureOf(read(url, { getLogin: () => ({ password: 'wrong' }) }))).code).toBe(loginFailure);
    await expect(read(url, { getLogin: () => ({ username: 'alice' }) as never })).rejects.toThrow(
      'password is required',
    );
  });

  test('a password reaches the disk only with storePasswords, and is then one that svn reads', async () => {
    const configDir = tempDir();
    const config = { config: { auth: { 'password-stores': '' } } };
    await read(url, { configDir, config, ...alice });
    await read(url, { configDir, config, getLogin: () => alice });
    await read(url, { configDir, config, ...alice, storePasswords: true, authCache: false });
    await read(url, { configDir, config, getLogin: () => ({ ...alice, save: false }), storePasswords: true });
    expect(everythingIn(configDir)).not.toContain(alice.password);

    await read(url, { configDir, config, ...alice, storePasswords: true });
    expect(svn('cat', `${url}/a.txt`, '--config-dir', configDir)).toBe('a\n');
    // Another login must not cost the user the saved one.
    await read(url, { configDir, config, ...bob });
    expect(await read(url, { configDir, config })).toBe('a\n');
  });
});

test.each(['svn', 'http'])('a refused %s connection is ECONNREFUSED', async (scheme) => {
  expect(await failureOf(read(`${scheme}://127.0.0.1:${await freePort()}`, {}))).toMatchObject({
    code: 'ECONNREFUSED',
  });
});

describe('HTTPS', () => {
  const UNTRUSTED = 'SVN_ERR_RA_SERF_SSL_CERT_UNTRUSTED';
  let tls: Certificates;
  let open: Server;
  let guarded: Server;
  beforeAll(async () => {
    tls = makeCertificates();
    open = await startApache({ tls });
    guarded = await startApache({ tls, clientCertificate: true });
  });
  afterAll(() => Promise.all([open.stop(), guarded.stop()]));

  test('an unknown CA or another host name is refused, unless that very fault is accepted', async () => {
    const url = open.urlOf(box.repo);
    const mismatched = url.replace('localhost', '127.0.0.1');
    expect((await failureOf(read(url, alice))).code).toBe(UNTRUSTED);
    expect((await failureOf(read(mismatched, open.options))).code).toBe(UNTRUSTED);
    expect((await failureOf(read(mismatched, { ...alice, trustServerCertFailures: ['unknown-ca'] }))).code).toBe(
      UNTRUSTED,
    );
    expect(await read(url, { ...alice, trustServerCertFailures: ['unknown-ca'] })).toBe('a\n');
    expect(await read(mismatched, { ...open.options, trustServerCertFailures: ['cn-mismatch'] })).toBe('a\n');
  });

  test("the system's CA file is trusted", async () => {
    const script = writeScript(`import { Client } from 'libsvn';
      console.log(String(await new Client(${JSON.stringify(alice)}).cat(process.argv[2])).trim());`);
    // The bundled Subversion trusts what Node does.
    const env = { ...process.env, [svnVersion.bundled ? 'NODE_EXTRA_CA_CERTS' : 'SSL_CERT_FILE']: tls.authority };
    expect((await runNode([script, `${open.urlOf(box.repo)}/a.txt`], { env })).stdout).toBe('a\n');
  });

  test('sslServerTrust sees the certificate, and can refuse it or trust it for good', async () => {
    const url = open.urlOf(box.repo);
    const configDir = tempDir();
    expect((await failureOf(read(url, { ...alice, sslServerTrust: () => false }))).code).toBe(UNTRUSTED);

    const sslServerTrust = vi.fn(async (_: ServerCertificate) => true);
    const client = new Client({ ...alice, configDir, sslServerTrust });
    await client.info(url);
    await client.export(url, join(tempDir(), 'out'));
    const { fingerprint } = new X509Certificate(readFileSync(tls.serverCertificate));
    expect(sslServerTrust.mock.calls).toMatchObject([
      [{ hostname: 'localhost', fingerprint, failures: ['unknown-ca'] }],
    ]);
    expect((await failureOf(read(url, { ...alice, configDir }))).code).toBe(UNTRUSTED);

    await read(url, { ...alice, configDir, sslServerTrust: () => 'permanent' });
    expect(
      svn('cat', `${url}/a.txt`, '--config-dir', configDir, '--username', 'alice', '--password', alice.password),
    ).toBe('a\n');
  });

  test('a client certificate comes from callbacks, or from the configuration', async () => {
    const url = guarded.urlOf(box.repo);
    const configDir = tempDir();
    const sslClientCert = async () => tls.clientCertificate;
    await failureOf(read(url, guarded.options));
    await failureOf(read(url, { ...guarded.options, sslClientCert, sslClientCertPassword: () => 'wrong' }));
    expect(
      await read(url, {
        ...guarded.options,
        configDir,
        sslClientCert,
        sslClientCertPassword: () => tls.clientPassword,
      }),
    ).toBe('a\n');
    expect(everythingIn(configDir)).not.toContain(tls.clientPassword);
    const global = {
      'ssl-authority-files': tls.authority,
      'ssl-client-cert-file': tls.clientCertificate,
      'ssl-client-cert-password': tls.clientPassword,
    };
    expect(await read(url, { ...alice, config: { servers: { global } } })).toBe('a\n');
  });
});

describe('tunnels', () => {
  const serve = () => spawn('svnserve', tunnelArguments(), { stdio: ['pipe', 'pipe', 'inherit'] });

  test('openTunnel supplies a child process or a duplex stream, which is closed afterwards', async () => {
    const repo = new Sandbox({ 'a.txt': 'a\n' }).repo;
    const url = (await startTunnel()).urlOf(repo).replace('test://host', 'mine://me@host:22');
    const opened: [TunnelRequest, Promise<unknown>][] = [];
    const openTunnel = async (request: TunnelRequest) => {
      const child = serve();
      opened.push([request, new Promise((exited) => child.on('exit', exited))]);
      return opened.length === 1 ? child : Duplex.from({ readable: child.stdout, writable: child.stdin });
    };
    const client = new Client({ openTunnel });
    await client.checkinRemote(url, [{ op: 'put', path: 'big', content: 'x'.repeat(500_000) }], 'Through');
    expect(svnlook('author', repo)).toBe('alice\n');
    expect(await client.cat(`${url}/big`, { encoding: 'utf8' })).toBe(svnlook('cat', repo, 'big'));
    expect(opened[0][0]).toEqual({ name: 'mine', user: 'me', host: 'host', port: 22 });
    await Promise.all(opened.map(([, exited]) => exited));
  });

  test('a tunnel that cannot start, ends early or is no stream is a clear error', async () => {
    const through = (openTunnel: ClientOptions['openTunnel']) => failureOf(read('svn+mine://host', { openTunnel }));
    expect((await through(() => spawn('/no/such/program'))).message).toContain('ENOENT');
    expect((await through(() => spawn('true'))).has('SVN_ERR_RA_SVN_CONNECTION_CLOSED')).toBe(true);
    expect((await through(() => 5 as never)).message).toContain("openTunnel's result must be");
  });

  test('the default ssh tunnel runs in batch mode', async () => {
    const bin = tempDir();
    writeFileSync(join(bin, 'ssh'), `#!/bin/sh\necho "$@" > ${bin}/arguments\n`, { mode: 0o755 });
    vi.stubEnv('PATH', bin);
    await failureOf(read('svn+ssh://host', {})).finally(vi.unstubAllEnvs);
    expect(readFileSync(join(bin, 'arguments'), 'utf8')).toContain('-o BatchMode=yes');
  });
});

test("a client with default settings writes nothing to the user's configuration", async () => {
  const home = tempDir();
  const script = writeScript(`import { Client } from 'libsvn';
    await new Client({ username: 'script' }).mkdir(process.argv[2], 'Made');`);
  expect(await runNode([script, `${new Sandbox().url}/made`], { env: { HOME: home } })).toMatchObject({ code: 0 });
  expect(existsSync(join(home, '.subversion'))).toBe(false);
});

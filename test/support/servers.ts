// Real servers on free loopback ports. Each serves every repository below the test file's temporary folder.
import { type ChildProcess, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { ClientOptions } from 'libsvn';
import { type Certificates, makeCertificates } from './certificates';
import { tempDir, writeFiles } from './sandbox';
import { bytesOf } from './svn';

export const PASSWORDS = { alice: 'alice-s3cret', bob: 'bob-s3cret' };
export const alice = { username: 'alice', password: PASSWORDS.alice };
export const bob = { username: 'bob', password: PASSWORDS.bob };

/** Both users read and write everything, except that /secret is alice's alone. Nobody is anonymous. */
const AUTHZ = '[/]\nalice = rw\nbob = rw\n[/secret]\nbob =\n';

export interface Server {
  /** The URL of the repository at this path. */
  urlOf(repo: string): string;
  /** What a client needs to be let in as alice. */
  options: ClientOptions;
  port: number;
  /** Kills the server and its connections at once. */
  stop(): Promise<void>;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function accepts(port: number) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

async function launch(program: string, args: string[], port: number) {
  // In a process group of its own, so that stopping it reaches the children that serve connections.
  const child: ChildProcess = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'], detached: true });
  let output = '';
  child.stderr?.on('data', (data) => {
    output += data;
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const running = () => child.exitCode === null && child.signalCode === null;
  while (!(await accepts(port))) {
    if (!running()) throw new Error(`${program} did not start: ${output}`);
    await setTimeout(10);
  }
  const pid = child.pid as number;
  const stop = async () => {
    if (!running()) return;
    process.kill(-pid, 'SIGKILL');
    await exited;
    // A child holds the listening socket until it too has died.
    while (await accepts(port)) await setTimeout(10);
  };
  return { pid, stop };
}

const below = (base: string) => (repo: string) => `${base}/${relative(tmpdir(), repo)}`;

function svnserveConfig(anonymous = false, authz = AUTHZ) {
  const folder = tempDir();
  const users = Object.entries(PASSWORDS).map(([name, password]) => `${name} = ${password}\n`);
  writeFiles(folder, {
    authz,
    passwd: `[users]\n${users.join('')}`,
    conf: anonymous
      ? '[general]\nanon-access = write\n'
      : '[general]\nanon-access = none\npassword-db = passwd\nauthz-db = authz\nrealm = Test realm\n',
  });
  return ['--root', tmpdir(), '--config-file', join(folder, 'conf')];
}

/** @param port To restart a server where it was. */
export async function startSvnserve(
  port?: number,
  { anonymous = false, authz = AUTHZ } = {},
): Promise<Server & { pid: number }> {
  port ??= await freePort();
  const listen = ['--listen-host', '127.0.0.1', '--listen-port', String(port)];
  const daemon = await launch(
    'svnserve',
    ['--daemon', '--foreground', ...listen, ...svnserveConfig(anonymous, authz)],
    port,
  );
  return { urlOf: below(`svn://127.0.0.1:${port}`), options: alice, port, ...daemon };
}

/** The arguments of an `svnserve` that serves alice on its standard input and output. */
export const tunnelArguments = () => ['--tunnel', '--tunnel-user', 'alice', ...svnserveConfig()];

/** svn+test://, through the [tunnels] configuration. */
export async function startTunnel(): Promise<Server> {
  const agent = join(tempDir(), 'agent');
  writeFileSync(agent, `#!/bin/sh\nexec svnserve ${tunnelArguments().join(' ')}\n`, { mode: 0o755 });
  const options = { config: { config: { tunnels: { test: agent } } } };
  return { urlOf: below('svn+test://host'), options, port: 0, stop: async () => {} };
}

const firstExisting = (...paths: string[]) => paths.find((path) => existsSync(path)) ?? paths[0];

interface ApacheOptions {
  port?: number;
  tls?: Certificates;
  /** With `tls`: requires a certificate from the test CA. */
  clientCertificate?: boolean;
  /** Lets anyone in, with no rules for paths. */
  anonymous?: boolean;
  /** How long it keeps an idle connection. */
  keepAliveMs?: number;
  /** Replaces the rules for paths. */
  authz?: string;
  /** More lines for httpd.conf. */
  directives?: string;
}

/** Apache with mod_dav_svn and Basic authentication. Call `urlOf` once the repository exists. */
export async function startApache(options: ApacheOptions = {}): Promise<Server> {
  const { port = await freePort(), tls, clientCertificate, anonymous, keepAliveMs = 5000, authz = AUTHZ } = options;
  const folder = tempDir();
  const modules = firstExisting('/usr/lib/apache2/modules', '/usr/lib64/httpd/modules');
  const names =
    'mpm_event unixd alias authn_core authn_file authz_core authz_user auth_basic dav dav_svn authz_svn ssl';
  const sha = (password: string) => createHash('sha1').update(password).digest('base64');
  writeFiles(folder, {
    authz,
    passwd: Object.entries(PASSWORDS)
      .map(([name, password]) => `${name}:{SHA}${sha(password)}\n`)
      .join(''),
    'repos/.keep': '',
    'httpd.conf': `
      ${names
        .split(' ')
        .map((name) => `<IfModule !${name}_module>\nLoadModule ${name}_module ${modules}/mod_${name}.so\n</IfModule>`)
        .join('\n')}
      ServerName localhost
      Listen 127.0.0.1:${port}
      User #65534
      Group #65534
      PidFile httpd.pid
      DefaultRuntimeDir .
      ErrorLog error.log
      StartServers 1
      MaxKeepAliveRequests 0
      KeepAliveTimeout ${keepAliveMs}ms
      ${tls ? `SSLEngine on\nSSLCertificateFile ${tls.serverCertificate}\nSSLCertificateKeyFile ${tls.serverKey}` : ''}
      ${clientCertificate ? `SSLVerifyClient require\nSSLCACertificateFile ${tls?.authority}` : ''}
      ${options.directives ?? ''}
      RedirectMatch permanent ^/moved(.*)$ /svn$1
      <Location /svn>
        DAV svn
        SVNParentPath ${folder}/repos
        AuthType Basic
        AuthName "Test realm"
        AuthUserFile passwd
        ${anonymous ? 'SVNPathAuthz off\nRequire all granted' : `AuthzSVNAccessFile ${folder}/authz\nRequire valid-user`}
      </Location>`,
  });
  // Started by root, Apache serves as nobody, who must reach all that the tests write.
  const isRoot = process.getuid?.() === 0;
  if (isRoot) process.umask(0);
  const share = (...paths: string[]) => isRoot && bytesOf('chmod', ['-f', 'a+rwX', ...paths]);
  share(tmpdir(), folder);
  const program = firstExisting('/usr/sbin/apache2', '/usr/sbin/httpd');
  const { stop } = await launch(program, ['-d', folder, '-f', 'httpd.conf', '-DFOREGROUND'], port);

  const urlOf = (repo: string) => {
    const name = relative(tmpdir(), repo).replaceAll('/', '-');
    if (!existsSync(join(folder, 'repos', name))) {
      share(join(repo, '..'));
      share('-R', repo);
      bytesOf('ln', ['-s', repo, join(folder, 'repos', name)]);
    }
    return `${tls ? 'https://localhost' : 'http://127.0.0.1'}:${port}/svn/${name}`;
  };
  const trust = tls && { config: { servers: { global: { 'ssl-authority-files': tls.authority } } } };
  return { urlOf, options: { ...alice, ...trust }, port, stop };
}

/** Every protocol, for `describe.each(Object.entries(protocols))`. */
export const protocols: Record<string, () => Promise<Server>> = {
  file: async () => ({
    urlOf: below(`file://${tmpdir()}`),
    options: { username: 'alice' },
    port: 0,
    stop: async () => {},
  }),
  svn: () => startSvnserve(),
  tunnel: startTunnel,
  http: () => startApache(),
  https: () => startApache({ tls: makeCertificates() }),
};

/** Passes connections on to `server`. `onSent` sees what a client sends, and may give other bytes to send instead. */
export async function startProxy(server: Server, onSent?: (chunk: Buffer) => Buffer | string | undefined) {
  const upstreams: Socket[] = [];
  const proxy = await startTcpServer((socket) => {
    const upstream = connect({ port: server.port, host: '127.0.0.1', noDelay: true }).on('error', () =>
      socket.destroy(),
    );
    upstreams.push(upstream);
    socket
      .setNoDelay()
      .on('close', () => upstream.destroy())
      .on('data', (chunk) => upstream.write(onSent?.(chunk) ?? chunk));
    upstream.pipe(socket);
  });
  return {
    ...proxy,
    urlOf: (repo: string) => server.urlOf(repo).replace(`:${server.port}`, `:${proxy.port}`),
    /** Withholds the server's answers on the newest connection. */
    silence: () => upstreams.at(-1)?.unpipe(),
  };
}

/** A plain TCP server. Without `onConnection`, it accepts and stays silent. */
export async function startTcpServer(onConnection?: (socket: Socket) => void) {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    onConnection?.(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    /** Every connection so far, open or not. */
    sockets,
    nextConnection: () => once(server, 'connection'),
    async stop() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}

// Runs the installed package in each platform's Node. The servers and the checks stay on the Linux side.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { projectRoot } from '../../support/child';
import { tempDir, writeFiles } from '../../support/sandbox';

const TOOLS = join(projectRoot, 'build-dist/tools');
export const TARBALL = process.env.DIST_TARBALL as string;
/** A project in which npm has installed the tarball. */
export const PROJECT = process.env.DIST_PROJECT as string;

export interface Options {
  env?: NodeJS.ProcessEnv;
  cwd?: string;
}

/** Tells how a program ended. Its output goes through files, since Node under Wine cannot write to a Unix pipe. */
export async function execute([command, ...args]: string[], { env, cwd }: Options = {}) {
  const folder = tempDir();
  const files = ['stdout', 'stderr'].map((name) => join(folder, name));
  const descriptors = files.map((file) => openSync(file, 'w'));
  // Wine finds its server by TMPDIR. With a test file's own, each run would start one, and could meet the last one's end.
  const server = command === 'wine' && { TMPDIR: process.env.DIST_TMPDIR };
  const child = spawn(command, args, {
    cwd: cwd ?? folder,
    env: { ...process.env, ...server, ...env },
    stdio: ['ignore', ...descriptors],
    timeout: 550_000,
    killSignal: 'SIGKILL',
  });
  const [code, signal] = await once(child, 'exit').finally(() => descriptors.forEach(closeSync));
  const [stdout, stderr] = files.map((file) => readFileSync(file, 'utf8'));
  return { code, signal, stdout, stderr };
}

/** A new folder with these files, in which `libsvn` is the installed package. */
export function withPackage(files: Record<string, string | Buffer> = {}) {
  const folder = tempDir();
  symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'));
  writeFiles(folder, files);
  return folder;
}

/** What a job has in scope, beside Node's globals and its own arguments. */
const PRELUDE = `
  const libsvn = require('libsvn');
  const [fs, path, v8] = ['fs', 'path', 'v8'].map((name) => require('node:' + name));
  const failure = (call) => Promise.resolve().then(() => (typeof call === 'function' ? call() : call)).then(
    () => ({ name: 'No failure' }),
    (error) => ({ ...error, name: error.name, message: error.message, codes: error.chain?.map(({ code }) => code) }),
  );`;

// biome-ignore lint/suspicious/noExplicitAny: a job runs in another process, on the installed package
type Job = (scope: any, ...args: any[]) => unknown;

export class Guest {
  constructor(
    readonly name: string,
    readonly node: string[],
    readonly env: NodeJS.ProcessEnv = {},
  ) {}

  get isWindows() {
    return this.name.startsWith('win32');
  }

  /** A Linux path, as the guest writes it. */
  path(path: string) {
    return this.isWindows ? `Z:${path.replaceAll('/', '\\')}` : path;
  }

  /** The `file:` URL of a Linux path. */
  url(path: string) {
    return pathToFileURL(path).href.replace('file://', this.isWindows ? 'file:///Z:' : 'file://');
  }

  withEnv(env: NodeJS.ProcessEnv) {
    return new Guest(this.name, this.node, { ...this.env, ...env });
  }

  exec(args: string[], options: Options = {}) {
    return execute([...this.node, ...args], { ...options, env: { ...this.env, ...options.env } });
  }

  /** Runs the source of `job` in a process of its own. So it can use nothing from around it. */
  async start(job: Job, ...args: unknown[]) {
    const folder = withPackage({
      input: serialize(args),
      'job.cjs': `${PRELUDE}
        const args = v8.deserialize(fs.readFileSync(__dirname + '/input'));
        Promise.resolve((${job})({ libsvn, Client: libsvn.Client, fs, path, failure }, ...args)).then((result) =>
          fs.writeFileSync(__dirname + '/result', v8.serialize(result)));`,
    });
    const exit = await this.exec([this.path(join(folder, 'job.cjs'))], { cwd: folder });
    const file = join(folder, 'result');
    return {
      ...exit,
      finished: existsSync(file),
      result: existsSync(file) ? deserialize(readFileSync(file)) : undefined,
    };
  }

  /** As `start`, for a job that must succeed. Gives its result. */
  async run(job: Job, ...args: unknown[]) {
    const { code, signal, stderr, finished, result } = await this.start(job, ...args);
    if (code !== 0 || !finished) throw new Error(`The job ended on ${this.name} with ${code ?? signal}:\n${stderr}`);
    return result;
  }
}

export const system = new Guest('system', [process.execPath], { LIBSVN_USE: 'system' });
export const linux = new Guest('linux-x64', [process.execPath], { LIBSVN_USE: 'bundled' });
export const windows = new Guest('win32-x64', ['wine', join(TOOLS, 'node-win32-x64/node.exe')]);
export const arm64 = new Guest('linux-arm64', [join(__dirname, 'arm-node')]);

/** Each self-contained addon, for `describe.each`. `-t win32-x64` then picks one. */
export const BUNDLED = [linux, windows, arm64].map((guest) => [guest.name, guest] as const);

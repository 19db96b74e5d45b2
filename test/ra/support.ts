import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  applyTextDelta,
  Client,
  type CommitEditor,
  type DirectoryEditor,
  type Editor,
  type FileEditor,
  type Reporter,
  textDelta,
} from 'libsvn';
import { afterAll, beforeAll, expect } from 'vitest';
import { tempDir } from '../support/sandbox';
import { protocols, type Server, tunnelArguments } from '../support/servers';
import { svn, svnadmin, svnlook, svnmucc } from '../support/svn';

/** Bytes that do not compress. */
export const noise = (length: number, seed = 'noise') =>
  createHash('shake128', { outputLength: length }).update(seed).digest();

/** For `expect.poll`, whose own limit of a second is too short on a busy machine. */
export const PATIENTLY = { timeout: 30_000 };

export const md5 = (bytes: Buffer | string) => createHash('md5').update(bytes).digest('hex');

/** A repository that is changed with svnmucc alone. */
export class Repo {
  readonly path = join(tempDir(), 'repo');
  readonly url = pathToFileURL(this.path).href;

  /** @param original A repository to copy, which is quicker than making its history again. */
  constructor(original?: Repo) {
    if (original) {
      svnadmin('hotcopy', original.path, this.path);
    } else {
      svnadmin('create', this.path);
      this.hook('pre-revprop-change', 'exit 0');
    }
  }

  hook(name: string, script: string) {
    writeFileSync(join(this.path, 'hooks', name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }

  /** Commits svnmucc's actions. A Buffer among them stands for a file with that content. */
  commit(message: string, ...actions: (string | Buffer)[]) {
    const folder = tempDir();
    const args = actions.map((action, i) => {
      if (typeof action === 'string') return action;
      writeFileSync(join(folder, String(i)), action);
      return join(folder, String(i));
    });
    svnmucc('-U', this.url, '-u', 'carol', '-m', message, '--', ...args);
  }

  youngest() {
    return Number(svnlook('youngest', this.path));
  }

  transactions() {
    return readdirSync(join(this.path, 'db/transactions'));
  }

  /** What `svn export` makes of a path: each file's MD5, and `null` for each directory. */
  exported(path: string, revision: number) {
    const folder = join(tempDir(), 'export');
    mkdirSync(folder);
    svn('export', '--force', '--ignore-keywords', `${this.url}/${path}@${revision}`, folder);
    const names = readdirSync(folder, { recursive: true }) as string[];
    const sum = (file: string) => (statSync(file).isFile() ? md5(readFileSync(file)) : null);
    return Object.fromEntries(names.map((name) => [name, sum(join(folder, name))]));
  }
}

export const ODD_NAME = 'naïve 100% @2x.txt';
export const BIG = noise(350_000);
export const BINARY_VALUE = Buffer.from([0xff, 0, 0xfe]);
const text = (content: string) => Buffer.from(content);
const escaped = (path: string) => encodeURI(path);

/** Seven revisions with a branch, a rename, a replacement, a merge, and a file of several windows. */
export function makeHistory() {
  const repo = new Repo();
  // biome-ignore format: one action a line.
  repo.commit('Start',
    'mkdir', 'trunk', 'mkdir', 'trunk/dir', 'mkdir', 'trunk/dir/deep', 'mkdir', 'branches',
    'put', text('one\n'), 'trunk/a.txt',
    'put', text('crlf\r\n'), escaped(`trunk/${ODD_NAME}`),
    'put', BIG, 'trunk/dir/big.bin',
    'put', text(''), 'trunk/dir/deep/empty',
    'propset', 'colour', 'rouge é', 'trunk/a.txt',
    'propsetf', 'raw', BINARY_VALUE, 'trunk/a.txt',
    'propset', 'team', 'core', 'trunk');
  const edited = Buffer.concat([BIG.subarray(0, 150_000), text('inserted'), BIG.subarray(160_000)]);
  repo.commit('Edit', 'put', text('one\ntwo\n'), 'trunk/a.txt', 'put', edited, 'trunk/dir/big.bin');
  repo.commit('Branch', 'cp', '2', 'trunk', 'branches/b', 'put', text('branch\n'), 'branches/b/only.txt');
  repo.commit('Rename', 'mv', 'trunk/a.txt', 'trunk/b.txt', 'propdel', 'raw', 'trunk/b.txt');
  repo.commit('Replace', 'rm', 'trunk/dir/deep', 'put', text('a file now\n'), 'trunk/dir/deep');
  repo.commit('Merge', 'propset', 'svn:mergeinfo', '/branches/b:3', 'trunk');
  repo.commit('Three', 'put', text('one\ntwo\nthree\n'), 'trunk/b.txt');
  return repo;
}

const viaOpenTunnel = async (): Promise<Server> => {
  const args = tunnelArguments();
  const openTunnel = () => spawn('svnserve', args, { stdio: ['pipe', 'pipe', 'ignore'] });
  return { ...(await protocols.tunnel()), options: { openTunnel } };
};

const starters = { file: protocols.file, svn: protocols.svn, http: protocols.http, openTunnel: viaOpenTunnel };
export type Protocol = keyof typeof starters;
export const PROTOCOLS = Object.keys(starters) as Protocol[];

/** Starts a server for the suite, and gives the function that opens a session on it as alice. */
export function useServer(protocol: Protocol) {
  let server: Server;
  const sessions: AsyncDisposable[] = [];
  beforeAll(async () => {
    server = await starters[protocol]();
  });
  afterAll(async () => {
    for (const session of sessions) await session[Symbol.asyncDispose]();
    await server.stop();
  });
  return async (repo: Repo, path = '', options = {}) => {
    const client = new Client({ ...server.options, ...options });
    const session = await client.openSession(`${server.urlOf(repo.path)}/${path}`);
    sessions.push(session);
    return session;
  };
}

export const fromNothing = (reporter: Reporter) => reporter.setPath('', 0, { startEmpty: true });

/** A tree in memory that edits are applied to, with every checksum checked. */
export class Tree {
  /** `null` for a directory. */
  readonly nodes = new Map<string, Buffer | null>();
  readonly editor: Editor = { openRoot: () => this.#directory };

  readonly #directory: DirectoryEditor = {
    addDirectory: (path) => this.nodes.set(path, null) && this.#directory,
    openDirectory: async () => this.#directory,
    addFile: (path) => this.nodes.set(path, Buffer.alloc(0)) && this.#file(path),
    openFile: async (path) => this.#file(path),
    deleteEntry: (path) => {
      for (const other of this.nodes.keys()) if (`${other}/`.startsWith(`${path}/`)) this.nodes.delete(other);
    },
  };

  #file(path: string): FileEditor {
    const current = () => this.nodes.get(path) as Buffer;
    return {
      applyTextDelta: async (windows, { baseChecksum }) => {
        if (baseChecksum) expect(baseChecksum).toBe(md5(current()));
        this.nodes.set(path, (await applyTextDelta(current(), windows)).content);
      },
      close: ({ checksum }) => checksum && expect(checksum).toBe(md5(current())),
    };
  }

  /** In the form of `Repo.exported`. */
  summary() {
    return Object.fromEntries([...this.nodes].map(([path, content]) => [path, content && md5(content)]));
  }
}

/** An editor that notes each change as a line. */
export function recorder() {
  const lines: string[] = [];
  const note = (line: string) => void lines.push(line);
  const add = (path: string, copyFrom: { path: string; revision: number } | null) =>
    note(`A ${path}${copyFrom ? ` from ${copyFrom.path}@${copyFrom.revision}` : ''}`);
  const props = (path: string) => ({
    changeProp: (name: string, value: unknown) => note(`P ${path} ${name}${value === null ? ' deleted' : ''}`),
  });
  const file = (path: string): FileEditor => ({ ...props(path), applyTextDelta: () => note(`T ${path}`) });
  const directory = (own: string): DirectoryEditor => ({
    ...props(own),
    addDirectory: (path, { copyFrom }) => add(path, copyFrom) ?? directory(path),
    addFile: (path, { copyFrom }) => add(path, copyFrom) ?? file(path),
    openDirectory: directory,
    openFile: file,
    deleteEntry: (path) => note(`D ${path}`),
    absentDirectory: (path) => note(`absent ${path}`),
    absentFile: (path) => note(`absent ${path}`),
  });
  const editor: Editor = { openRoot: () => directory('') };
  return { editor, sorted: () => lines.toSorted(), lines };
}

/** A drive that writes one file in the root of the edit. */
export const putFile =
  (path: string, content: string | Buffer | AsyncIterable<Buffer>, method: 'addFile' | 'openFile' = 'addFile') =>
  async (editor: CommitEditor) => {
    const root = await editor.openRoot();
    const file = await root[method](path);
    await file.applyTextDelta(textDelta('', content));
    await file.close();
    await root.close();
  };

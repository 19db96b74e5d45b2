// A project with all that makes a build's checkout hard, and the mishaps that a build leaves behind.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { BareRepo, put } from '../../support/history';
import { tempDir, writeFiles } from '../../support/sandbox';
import { bytesOf, svn, svnadmin, svnOutcome } from '../../support/svn';

const externals = (path: string, ...lines: string[]) => ['propset', 'svn:externals', `${lines.join('\n')}\n`, path];

function makeRepository() {
  const repo = new BareRepo();
  repo.commit(
    'trunk trunk/src trunk/src/deep trunk/docs lib lib/inner tools base'.split(' ').flatMap((name) => ['mkdir', name]),
    ['trunk/a.txt', 'trunk/src/b.txt', 'trunk/src/deep/c.txt', 'trunk/docs/é d.txt'].flatMap((path) =>
      put(path, '1\n'),
    ),
    ['lib/l.txt', 'lib/inner/i.txt', 'tools/t.txt', 'base/x.txt', 'notice.txt'].flatMap((path) => put(path, '1\n')),
    [...put('trunk/where.txt', '$URL$\n'), 'propset', 'svn:keywords', 'URL', 'trunk/where.txt'],
    [...put('lib/where.txt', '$URL$\n'), 'propset', 'svn:keywords', 'URL', 'lib/where.txt'],
    [...put('trunk/run.sh', 'true\n'), 'propset', 'svn:executable', '*', 'trunk/run.sh'],
    [...put('trunk/art.bin', 'art'), 'propset', 'svn:needs-lock', '*', 'trunk/art.bin'],
    [...put('trunk/link', 'link src'), 'propset', 'svn:special', '*', 'trunk/link'],
    ['propset', 'svn:ignore', 'out\n', 'trunk'],
    externals('lib', '^/base base'),
    externals('trunk', '^/lib vendor/third/lib', '^/notice.txt notice.txt', '^/tools old-tools'),
  );
  repo.commit(['cp', '1', 'trunk', 'branch'], put('branch/src/b.txt', 'branch\n'), put('branch/own.txt', 'own\n'), [
    ...['rm', 'branch/docs'],
    ...externals('branch', '^/tools vendor/third/lib', '^/lib elsewhere/lib'),
  ]);
  repo.commit(
    ['trunk/a.txt', 'trunk/src/b.txt', 'trunk/new.txt', 'lib/l.txt', 'notice.txt'].flatMap((path) => put(path, '3\n')),
    ['mv', 'trunk/src/deep', 'trunk/src/moved'],
    externals('trunk', '^/lib vendor/third/lib', '^/notice.txt notice.txt', '^/tools new/tools'),
  );
  return repo;
}

export const repo = makeRepository();

/** The same repository, on a server that has moved. */
export const movedUrl = `file://${join(tempDir(), 'moved')}`;
svnadmin('hotcopy', repo.path, movedUrl.slice('file://'.length));

export const otherRepo = makeRepository();

export function checkout(url: string, ...args: string[]) {
  const wc = join(tempDir(), 'wc');
  svn('checkout', url, wc, ...args);
  return wc;
}

/** What is on the disk below `root`, with no link followed and no .svn entered. */
export function diskOf(root: string, below = ''): Record<string, string> {
  const entries = fs.readdirSync(join(root, below)).flatMap((name) => {
    const [path, full] = [join(below, name), join(root, below, name)];
    const stats = fs.lstatSync(full);
    if (stats.isSymbolicLink()) return [[path, `link to ${fs.readlinkSync(full)}`]];
    if (stats.isFile()) return [[path, `${(stats.mode & 0o700).toString(8)} ${fs.readFileSync(full)}`]];
    return [[path, 'folder'], ...(name === '.svn' ? [] : Object.entries(diskOf(root, path)))];
  });
  return Object.fromEntries(entries);
}

/** All by which svn and a build can tell two working copies apart. */
export function stateOf(wc: string) {
  const ask = (...args: string[]) => bytesOf('svn', args, { cwd: wc }).toString();
  const inAnyOrder = (text: string, separator: string) => text.split(separator).sort();
  const info = ask('info', '-R', '--include-externals').replace(/^(Working Copy Root|Text Last Updated).*\n/gm, '');
  return {
    disk: diskOf(wc),
    status: inAnyOrder(ask('status', '--no-ignore'), '\n'),
    info: inAnyOrder(info, '\n\n'),
    props: inAnyOrder(ask('proplist', '-Rv'), '\n'),
  };
}

export const runSql = (wc: string, sql: string) =>
  bytesOf(
    'python3',
    ['-c', 'import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript(sys.argv[2])'].concat(
      join(wc, '.svn/wc.db'),
      sql,
    ),
  );

/** Subversion 1.7's format differs from today's by a column and three indexes. */
export const TO_FORMAT_29 = `drop index I_NODES_MOVED; drop index I_NODES_PARENT; drop index I_ACTUAL_PARENT;
  create index I_NODES_PARENT on NODES (wc_id, parent_relpath, op_depth);
  create index I_ACTUAL_PARENT on ACTUAL_NODE (wc_id, parent_relpath);
  alter table NODES drop column inherited_props; pragma user_version = 29;`;

const FILES = ['a.txt', 'src/b.txt', 'src/deep/c.txt', 'notice.txt', 'vendor/third/lib/l.txt', 'old-tools/t.txt'];
const FOLDERS = ['src', 'src/deep', 'docs', 'vendor', 'vendor/third/lib', 'vendor/third/lib/inner', 'old-tools', 'new'];

/** A working copy as a build finds it. A mishap that the earlier ones have made impossible does nothing. */
export class Scene {
  /** A folder that links lead to, and that must never change. */
  readonly outside = checkout(`${repo.url}/trunk/src`);
  #count = 0;

  constructor(
    readonly wc: string,
    readonly pick: <T>(choices: T[]) => T,
  ) {}

  /** The path, unless a link or a file is on the way to it. */
  #reach(name: string) {
    for (let above = dirname(name); above !== '.'; above = dirname(above)) {
      if (!fs.existsSync(join(this.wc, above))) continue;
      if (!fs.lstatSync(join(this.wc, above)).isDirectory()) return undefined;
    }
    return join(this.wc, name);
  }

  #isLink = (path: string) => fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();

  #hasLinksOut = () => Object.values(diskOf(this.wc)).includes(`link to ${this.outside}`);

  #svn(...args: string[]) {
    // svn itself would write through them.
    if (!this.#hasLinksOut()) svnOutcome(args[0], ...args.slice(1), '--username', 'builder');
  }

  /** Each edit has a text of its own, by which it can be found again. */
  #write(name: string) {
    const path = this.#reach(name);
    if (!path || this.#isLink(path) || fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
    writeFiles(this.wc, { [name]: `edit-${++this.#count}.\n` });
  }

  #remove(name: string) {
    const path = this.#reach(name);
    if (path) fs.rmSync(path, { recursive: true, force: true });
    return path;
  }

  #link(name: string) {
    const path = this.#remove(name);
    if (!path) return;
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.symlinkSync(this.outside, path);
  }

  #at = (names: string[]) => join(this.wc, this.pick(names));

  readonly mishaps: Record<string, () => unknown> = {
    edit: () => this.#write(this.pick(FILES)),
    unversioned: () =>
      this.#write(`${this.pick(['.', ...FOLDERS])}/${this.pick(['stray', 'stray.o', 'out/x', 'tmp/x'])}`),
    'in the way of an addition': () =>
      this.#write(this.pick(['new.txt', 'own.txt', 'src/moved/c.txt', 'new/tools/t.txt'])),
    added: () => {
      this.#write('src/added.txt');
      this.#svn('add', join(this.wc, 'src/added.txt'));
    },
    deleted: () => this.#svn('delete', this.#at([...FILES, ...FOLDERS])),
    moved: () => this.#svn('move', this.#at(['a.txt', 'src', 'docs']), join(this.wc, 'renamed')),
    property: () => this.#svn('propset', 'colour', 'red', this.#at([...FILES, ...FOLDERS])),
    changelist: () => this.#svn('changelist', 'mine', this.#at(FILES)),
    missing: () => this.#remove(this.pick([...FILES, ...FOLDERS])),
    'a file for a folder': () => {
      const name = this.pick(FOLDERS);
      this.#remove(name);
      this.#write(name);
    },
    'a folder for a file': () => {
      const name = this.pick(FILES);
      this.#remove(name);
      this.#write(`${name}/x`);
    },
    'a link out': () => this.#link(this.pick([...FOLDERS, 'a.txt', 'stray-link'])),
    conflict: () => {
      this.#write(this.pick(FILES));
      this.#svn('update', '-r', this.pick(['1', '3']), this.wc);
    },
    'mixed revisions': () => this.#svn('update', '-r1', this.#at([...FILES, ...FOLDERS])),
    switched: () => this.#svn('switch', '--ignore-ancestry', '^/tools', this.#at(FOLDERS)),
    sparse: () =>
      this.#svn('update', '--set-depth', this.pick(['empty', 'files', 'exclude']), this.#at(['.', ...FOLDERS])),
    'changed externals': () => {
      this.#svn('propset', 'svn:externals', this.pick(['', '^/base vendor/third/lib', '^/tools extra/t']), this.wc);
      this.#svn('update', this.wc);
    },
    'a checkout inside': () => {
      const path = this.#reach(this.pick(['nested', 'new', 'vendor/nested']));
      if (path) this.#svn('checkout', `${otherRepo.url}/tools`, path);
    },
    'a killed commit': () => {
      const name = this.pick(['a.txt', 'vendor/third/lib/l.txt']);
      this.#write(name);
      const args = ['commit', '--force-interactive', '--editor-cmd', 'kill -9 $PPID #', dirname(join(this.wc, name))];
      if (!this.#hasLinksOut()) spawnSync('svn', args, { stdio: 'ignore' });
    },
  };
}

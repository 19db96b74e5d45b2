import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { svn, svnadmin, svnlook } from './svn';

/** A new folder, which is deleted after the test file. */
export const tempDir = () => mkdtempSync(join(tmpdir(), 'case-'));

export type Files = Record<string, string | Buffer>;

export function writeFiles(root: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
}

/** The files below `root` with their text, leaving out .svn. */
export function readFiles(root: string): Record<string, string> {
  const names = (readdirSync(root, { recursive: true }) as string[]).filter((name) => !/(^|\/)\.svn(\/|$)/.test(name));
  return Object.fromEntries(
    names
      .filter((name) => statSync(join(root, name)).isFile())
      .map((name) => [name, readFileSync(join(root, name), 'utf8')]),
  );
}

/** A repository and a working copy of it, made and changed with the command line only. */
export class Sandbox {
  readonly dir = tempDir();
  readonly repo = join(this.dir, 'repo');
  readonly url = pathToFileURL(this.repo).href;
  readonly wc = join(this.dir, 'wc');

  /** @param files Committed as r1, if given. */
  constructor(files?: Files) {
    svnadmin('create', this.repo);
    svn('checkout', this.url, this.wc);
    if (files) this.commit(files, 'Start');
  }

  /** A path in the working copy. */
  path(...names: string[]) {
    return join(this.wc, ...names);
  }

  write(files: Files) {
    writeFiles(this.wc, files);
  }

  read(name: string) {
    return readFileSync(this.path(name), 'utf8');
  }

  exists(name: string) {
    return existsSync(this.path(name));
  }

  /** Writes and adds `files`, commits all changes as `author`, and updates. */
  commit(files: Files = {}, message = 'Change', author = 'alice') {
    this.write(files);
    svn('add', '--force', this.wc);
    svn('commit', this.wc, '-m', message, '--username', author, '--no-auth-cache');
    svn('update', this.wc);
  }

  /** Another working copy, of `path` in the repository. */
  checkout(path = '', ...args: string[]) {
    const wc = join(tempDir(), 'wc');
    svn('checkout', `${this.url}/${path}`, wc, ...args);
    return wc;
  }

  youngest() {
    return Number(svnlook('youngest', this.repo));
  }

  /** Installs a hook that runs `script` in sh. */
  hook(name: string, script: string) {
    writeFileSync(join(this.repo, 'hooks', name), `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}\n`, { mode: 0o755 });
  }
}

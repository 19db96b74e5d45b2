import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tempDir } from './sandbox';
import { svnadmin, svnlook, svnmucc } from './svn';

/** A repository with no working copy, made and changed with the command line only. */
export class BareRepo {
  readonly path = join(tempDir(), 'repo');
  readonly url = pathToFileURL(this.path).href;

  constructor(...switches: string[]) {
    svnadmin('create', this.path, ...switches);
  }

  /** Commits svnmucc's actions as alice, and gives the revision. They may start with `-m` and a message. */
  commit(...actions: (string | string[])[]) {
    const message = actions[0] === '-m' ? [] : ['-m', 'Change'];
    const printed = svnmucc('-U', this.url, '-u', 'alice', ...message, ...actions.flat());
    return Number(/^r(\d+)/.exec(printed)?.[1]);
  }

  look(command: string, ...args: string[]) {
    return svnlook(command, this.path, ...args);
  }

  admin(command: string, ...args: string[]) {
    return svnadmin(command, this.path, ...args);
  }

  youngest() {
    return Number(this.look('youngest'));
  }

  /** Installs a hook that runs `script` in sh. */
  hook(name: string, script: string) {
    writeFileSync(join(this.path, 'hooks', name), `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}\n`, { mode: 0o755 });
  }
}

/** svnmucc's action that writes a file. */
export function put(path: string, content: string | Buffer) {
  const file = join(tempDir(), 'content');
  writeFileSync(file, content);
  return ['put', file, path];
}

const source = (changed: string) =>
  `int main()\n{\n${Array.from({ length: 80 }, (_, i) => `  step(${i % 7});\n`).join('')}  ${changed}\n${'}\n\n'.repeat(60)}`;

export const LATIN1 = Buffer.from('caf\xe9\n', 'latin1');

/** Six revisions with every kind of change, and files as people really save them. */
export function eventfulRepo(...switches: string[]) {
  const repo = new BareRepo(...switches);
  repo.commit(
    ['mkdir', 'trunk', 'mkdir', 'trunk/sub', 'mkdir', 'trunk/turns', 'mkdir', 'tags'],
    put('trunk/a.txt', 'one\ntwo\nthree\n'),
    put('trunk/main.c', source('return 0;')),
    put('trunk/naïve 修正.txt', 'no end of line'),
    put('trunk/sub.txt', LATIN1),
    put('trunk/sub/dos.txt', 'a\r\nb\r\n'),
    put('trunk/sub/mac.txt', 'a\rb\n\r\n\r'),
    put('trunk/sub/blank.txt', '  '),
    put('trunk/empty', ''),
    put('trunk/empty-with-prop', ''),
    put('trunk/logo.png', Buffer.from([0, 1, 255])),
    ['propset', 'svn:mime-type', 'image/png', 'trunk/logo.png', 'propset', 'colour', 'red', 'trunk/empty-with-prop'],
    ['propset', 'owner', 'team\na\nb\nc\nd\ne\n', 'trunk', 'propset', 'top', '', ''],
  );
  repo.commit(
    put('trunk/a.txt', 'one\n2\nthree'),
    put('trunk/main.c', source('return 1;\n}\n')),
    put('trunk/sub/dos.txt', 'a \nb\n'),
    put('trunk/logo.png', Buffer.from([0, 2, 255])),
    ['propset', 'colour', 'blue', 'trunk/logo.png', 'propset', 'colour', 'green', 'trunk/a.txt'],
    ['propset', 'owner', 'Team\na\nb\nc\nd\ne\n', 'trunk', 'propdel', 'colour', 'trunk/empty-with-prop'],
  );
  repo.commit(
    ['cp', '1', 'trunk', 'tags/1', 'rm', 'tags/1/sub/mac.txt', 'propset', 'tagged', 'yes', 'tags/1'],
    put('tags/1/a.txt', 'one\ntwo\nthree\nfour\n'),
    put('tags/1/sub/new.txt', 'new\n'),
    ['cp', '2', 'trunk/a.txt', 'trunk/b.txt', 'cp', '2', 'trunk/a.txt', 'trunk/c.txt'],
    ['cp', '2', 'trunk/empty', 'trunk/empty2', 'propset', 'colour', 'pink', 'trunk/b.txt'],
    put('trunk/c.txt', 'changed on the way\n'),
  );
  repo.commit(
    ['rm', 'trunk/a.txt', 'cp', '1', 'trunk/sub.txt', 'trunk/a.txt'],
    ['rm', 'trunk/b.txt', 'mkdir', 'trunk/b.txt', 'propset', 'was', 'file', 'trunk/b.txt', 'rm', 'trunk/turns'],
    put('trunk/turns', 'was a directory\n'),
  );
  repo.commit([
    'rm',
    'trunk/sub',
    'rm',
    'trunk/empty',
    'rm',
    'trunk/logo.png',
    'mv',
    'trunk/naïve 修正.txt',
    'moved.txt',
  ]);
  // Changes that change nothing.
  repo.commit(['propset', 'colour', 'green', 'trunk/c.txt'], put('moved.txt', 'no end of line'));
  return repo;
}

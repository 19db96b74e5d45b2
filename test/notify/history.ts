import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Sandbox, tempDir } from '../support/sandbox';
import { svnadmin, svnmucc } from '../support/svn';

function fileOf(content: string | Buffer) {
  const file = join(tempDir(), 'content');
  writeFileSync(file, content);
  return file;
}

export const put = (path: string, content: string | Buffer) => ['put', fileOf(content), path];

/** A repository that is written with svnmucc. */
export class History extends Sandbox {
  /** Commits svnmucc's actions, and gives the revision. */
  add(message: string, ...actions: string[][]) {
    const output = svnmucc('-U', this.url, '-u', 'alice', '-F', fileOf(message), '--', ...actions.flat());
    return Number(/^r(\d+)/.exec(output)?.[1]);
  }

  /** Sets a revision property to any bytes, or deletes it. */
  setRevprop(revision: number, name: string, value: string | Buffer | null) {
    const at = [this.repo, '-r', String(revision), name];
    if (value === null) svnadmin('delrevprop', ...at);
    else svnadmin('setrevprop', ...at, fileOf(value));
    return revision;
  }

  /** svnnotify's arguments for a revision. */
  at(revision: number) {
    return ['-p', this.repo, '-r', String(revision)];
  }
}

export const TO = ['--to', 'dev@example.com'];

import { readFileSync } from 'node:fs';
import { diffText, mergeText } from 'libsvn';
import { expect, test } from 'vitest';
import { Sandbox } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf, statusLines, svn } from '../support/svn';

/** For each of many files: a text and two edits of it, of few different lines, so that several diffs would be right. */
function versions(seed: number) {
  const { below, pick } = seededRandom(seed);
  const line = () =>
    pick(['a', 'b', 'c', ' a', 'a  ', '', 'caf\xe9', 'int f()', '}']) + pick(['\n', '\n', '\n', '\n', '\r\n', '\r']);
  const bytes = (lines: string[]) => Buffer.from(lines.join('').slice(0, below(6) ? undefined : -1), 'latin1');
  const edited = (lines: string[]) => {
    const copy = [...lines];
    for (let edits = below(4); edits > 0; edits--)
      copy.splice(below(copy.length + 1), below(3), ...Array.from({ length: below(3) }, line));
    return bytes(copy);
  };
  return Array.from({ length: 60 }, (_, i) => {
    const lines = Array.from({ length: i === 0 ? 0 : below(30) }, line);
    return { name: `f${i}`, base: bytes(lines), mine: edited(lines), theirs: edited(lines) };
  });
}
const filesOf = (all: ReturnType<typeof versions>, which: 'base' | 'mine' | 'theirs') =>
  Object.fromEntries(all.map((file) => [file.name, file[which]]));

/** With no file taken for a binary one. */
function sandboxWith(files: Record<string, Buffer>) {
  const box = new Sandbox();
  box.write(files);
  svn('add', '--force', '--no-auto-props', box.wc);
  svn('propdel', '-R', 'svn:mime-type', box.wc);
  box.commit();
  return box;
}

const SWITCHES = [[], ['-w'], ['-b', '--ignore-eol-style'], ['-p', '-U', '1'], ['-U', '0'], ['-U', '100']];

test.each(SWITCHES.map((switches, i) => [switches, i + 1]))(
  'diffText is svn diff -x %j, with the seed %i',
  async (diffOptions, seed) => {
    const all = versions(seed);
    const box = sandboxWith(filesOf(all, 'base'));
    box.write(filesOf(all, 'mine'));
    const printed = bytesOf('svn', ['diff', '-x', diffOptions.join(' ')], { cwd: box.wc }).toString('latin1');
    const parts = printed.split(/Index: (f\d+)\n=+\n/);
    expect(parts.length).toBeGreaterThan(40);
    for (const { name, base, mine } of all) {
      const labels = [`${name}\t(revision 1)`, `${name}\t(working copy)`] as const;
      const expected = parts.includes(name) ? parts[parts.indexOf(name) + 1] : '';
      expect(await diffText(base, mine, { labels, diffOptions, encoding: 'latin1' })).toBe(expected);
    }
  },
);

test.each(SWITCHES.slice(0, 3).map((switches, i) => [switches, i + 1]))(
  'mergeText is svn merge -x %j, with the seed %i',
  async (diffOptions, seed) => {
    const all = versions(seed);
    const box = sandboxWith(filesOf(all, 'base'));
    box.commit(filesOf(all, 'theirs'));
    svn('update', '-r1', box.wc);
    box.write(filesOf(all, 'mine'));
    svn('merge', '--ignore-ancestry', '--accept', 'postpone', '-x', diffOptions.join(' '), '-c2', box.url, box.wc);
    const conflicts = statusLines(box.wc).flatMap((line) => /^C +(f\d+)$/.exec(line)?.[1] ?? []);
    expect(conflicts.length).toBeGreaterThan(3);
    for (const { name, base, mine, theirs } of all) {
      const labels = ['.merge-left.r1', '.working', '.merge-right.r2'] as const;
      expect(await mergeText(base, mine, theirs, { labels, diffOptions, encoding: 'latin1' })).toEqual({
        content: readFileSync(box.path(name), 'latin1'),
        conflicted: conflicts.includes(name),
      });
    }
  },
);

test('strings are UTF-8, results are Buffers, and the labels are the names of the arguments', async () => {
  expect(await diffText('é\n', Buffer.from('é\n'))).toEqual(Buffer.alloc(0));
  expect(await diffText('', 'é\n')).toEqual(Buffer.from('--- a\n+++ b\n@@ -0,0 +1 @@\n+é\n'));
  expect(await mergeText('1\n', '2\n', '3\n')).toEqual({
    content: Buffer.from('<<<<<<< mine\n2\n||||||| base\n1\n=======\n3\n>>>>>>> theirs\n'),
    conflicted: true,
  });
});

test('bad input is a rejection that names it', async () => {
  await expect(diffText('a', null as never)).rejects.toThrow('b must be a string or a Buffer');
  await expect(diffText('a', 'b', { labels: ['x\n+++ y', 'z'] })).rejects.toThrow('labels must not have a line break');
  await expect(mergeText('a', 'b', 'c', { labels: ['x', 'y'] as never })).rejects.toThrow('labels must have 3 items');
  await expect(mergeText('a', 'a', 'a', { diffOptions: ['--bad'] })).rejects.toThrow('--bad');
  await expect(diffText('a', 'b', { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
});

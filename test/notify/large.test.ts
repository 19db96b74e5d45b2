// Diffs of a size or shape that a mail cannot show as it does others.
import { Notifier } from 'libsvn/notify';
import { expect, test } from 'vitest';
import { svnlook } from '../support/svn';
import { History, put } from './history';

const history = new History();
const prepare = (revision: number, options: object) =>
  new Notifier({ reposPath: history.repo, revision, to: 'dev@example.com', withDiff: true, ...options }).prepare();
const withoutMarkup = (html: string | null) => (html ?? '').replace(/<[^>]*>/g, '');

test('a diff of many blocks has every line once, in each body', async () => {
  const lines = Array.from({ length: 60_000 }, (_, i) => `line ${i}\n`).join('');
  const revision = history.add('Long', put('a', lines), put('b', lines), ['propset', 'a', 'v', 'b']);
  const diff = svnlook('diff', history.repo, '-r', String(revision));
  const plain = await prepare(revision, { handler: 'Alternative', filter: { diff: (all: unknown) => all } });
  expect(plain.text?.endsWith(diff)).toBe(true);
  expect(withoutMarkup(plain.html).includes(diff.trimEnd())).toBe(true);
  const { html } = await prepare(revision, { handler: 'HTML::ColorDiff' });
  expect(withoutMarkup(html).split(lines.replaceAll('line', '+line'))).toHaveLength(3);
  expect(html?.match(/<h4/g)).toHaveLength(2);
});

test('colour stops when the markup grows too long, and the lines go on', async () => {
  const revision = history.add('Alternating', put('c', 'c\n'));
  const diff = () => Array.from({ length: 150_000 }, (_, i) => [`-a${i}`, `+b${i}`]).flat();
  const { html } = await prepare(revision, { handler: 'HTML::ColorDiff', filter: { diff } });
  expect(html?.slice(0, 9000)).toMatch(/<ins[^>]*>\+b0\n/);
  expect(html?.slice(-200)).toContain('+b149998\n-a149999\n+b149999\n');
});

test('HTML ends the diff where escapes would make it too long', async () => {
  const revision = history.add('Quotes', put('d', `${'"'.repeat(999)}\n`.repeat(9000)));
  const { html } = await prepare(revision, { handler: 'HTML' });
  expect(html?.slice(-200)).toContain('@@ The rest of the diff is too long for HTML. @@</pre>');
});

test('a line beyond any limit still gives a mail', async () => {
  const revision = history.add('Minified', put('e', Buffer.alloc(33_000_000, 0xe9)));
  const { text } = await prepare(revision, {});
  expect(text).toMatch(/@@ -0,0 \+1 @@\n\n@@ Diff output truncated at 32000000 characters. @@\n$/);
});

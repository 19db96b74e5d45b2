import {
  diffMergeinfo,
  formatMergeinfo,
  intersectMergeinfo,
  mergeMergeinfo,
  parseMergeinfo,
  removeMergeinfo,
} from 'libsvn';
import { beforeAll, expect, test } from 'vitest';
import { BareRepo, put } from '../support/history';
import { Sandbox, tempDir } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { svn } from '../support/svn';

let box: Sandbox;
beforeAll(() => {
  box = new Sandbox();
});

/** The value that `svn propset` makes of single revisions such as '/trunk:5*'. */
function normalized(revisions: string[]) {
  const sources = new Map<string, string[]>();
  for (const item of revisions) {
    const [, path, revision] = /(.*):(.*)/.exec(item) as string[];
    sources.set(path, [...(sources.get(path) ?? []), revision]);
  }
  svn('propset', 'svn:mergeinfo', [...sources].map(([path, list]) => `${path}:${list}`).join('\n'), box.wc);
  return svn('propget', '--no-newline', 'svn:mergeinfo', box.wc);
}

test.each([1, 2, 3, 4, 5, 6, 7, 8])('the arithmetic is that of sets, as svn writes them, with the seed %i', (seed) => {
  const { below } = seededRandom(seed);
  const random = () =>
    ['/trunk', '/branches/é 1', '/a:b', '/trunk-2'].flatMap((path) =>
      Array.from({ length: below(4) && 15 }, (_, i) => `${path}:${i + 1}${below(4) ? '' : '*'}`).filter(() => below(3)),
    );
  const [a, b] = [random(), random()];
  const [first, second] = [parseMergeinfo(normalized(a)), parseMergeinfo(normalized(b))];
  const given = structuredClone([first, second]);
  const without = (all: string[], some: string[]) => all.filter((item) => !some.includes(item));
  const plain = (item: string) => item.replace('*', '');
  const either = [...new Set([...a, ...b])];

  expect(formatMergeinfo(first)).toBe(normalized(a));
  const inheritableWins = either.filter((item) => item === plain(item) || !either.includes(plain(item)));
  expect(formatMergeinfo(mergeMergeinfo(first, second))).toBe(normalized(inheritableWins));
  expect(formatMergeinfo(intersectMergeinfo(first, second))).toBe(normalized(without(a, without(a, b))));
  const [onlyA, onlyB] = [normalized(without(a, b)), normalized(without(b, a))];
  expect(removeMergeinfo(first, second)).toEqual(parseMergeinfo(onlyA));
  expect(diffMergeinfo(first, second)).toEqual({ added: parseMergeinfo(onlyB), deleted: parseMergeinfo(onlyA) });
  expect(formatMergeinfo(removeMergeinfo(first, second, { considerInheritance: false }))).toBe(
    normalized(a.filter((item) => !b.map(plain).includes(plain(item)))),
  );
  expect(formatMergeinfo(intersectMergeinfo(first, second, { considerInheritance: false }))).toBe(
    normalized(inheritableWins.filter((item) => [a, b].every((side) => side.map(plain).includes(plain(item))))),
  );
  expect(structuredClone([first, second])).toEqual(given);
});

test('it foretells what svn merge records', () => {
  const repo = new BareRepo();
  repo.commit('mkdir', 'trunk');
  repo.commit('cp', '1', 'trunk', 'branch');
  for (let i = 3; i <= 8; i++) repo.commit(put(`trunk/${i}`, ''));
  const wc = tempDir();
  svn('checkout', `${repo.url}/branch`, wc);
  const record = (changes: string) => {
    svn('merge', '--record-only', '-c', changes, `${repo.url}/trunk`, wc);
    return svn('propget', '--no-newline', 'svn:mergeinfo', wc);
  };
  const both = mergeMergeinfo(record('3,7'), { trunk: [{ start: 3, end: 6 }] });
  expect(formatMergeinfo(both)).toBe(record('4-6'));
  expect(formatMergeinfo(removeMergeinfo(both, '/trunk:5'))).toBe(record('-5'));
});

test('ranges may be loose, and what cannot be meant is refused', () => {
  const loose = {
    'trunk/': [
      { start: 7, end: 9 },
      { start: 2, end: 8 },
    ],
    '/trunk': [{ start: 0, end: 1 }],
    '/none': [],
  };
  expect(formatMergeinfo(loose)).toBe('/trunk:1,3-9');
  expect([formatMergeinfo({}), formatMergeinfo('\ufeff/b:2\r\n/a:1\r\n')]).toEqual(['', '/a:1\n/b:2']);
  expect(() => removeMergeinfo({}, { '/a': [{ start: 5, end: 5 }] })).toThrow("what['/a'][0].start must be less");
  expect(() => formatMergeinfo({ '/a:1\n/b': [{ start: 1, end: 2 }] })).toThrow('line break');
  expect(() => mergeMergeinfo('/a:x', {})).toThrow(expect.objectContaining({ code: 'SVN_ERR_MERGEINFO_PARSE_ERROR' }));
});

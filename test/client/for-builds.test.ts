// What a build or a merge bot asks, against svnversion and svn.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Client, parseExternals } from 'libsvn';
import { describe, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { BareRepo, put } from '../support/history';
import { readFiles, Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf, statusLines, svn, svnOutcome, svnXml } from '../support/svn';

const client = new Client();

describe('revisionStatus', () => {
  const box = new Sandbox({ 'trunk/a': '', 'trunk/dir/b': '', 'trunk/dir/sub/c': '', 'other/b': '' });
  for (const name of ['trunk/a', 'trunk/dir/b', 'other/b']) box.commit({ [name]: 'changed' });

  test.each([1, 2, 3, 4, 5, 6])('agrees with svnversion (seed %i)', async (seed) => {
    const { pick } = seededRandom(seed);
    const wc = box.checkout('trunk');
    const anywhere = () => join(wc, pick(['', 'a', 'dir', 'dir/b', 'dir/sub']));
    const steps = [
      () => svnOutcome('update', '-r', pick(['1', '2', '3']), anywhere()),
      () => svnOutcome('update', '--set-depth', pick(['files', 'infinity']), anywhere()),
      () => svnOutcome('switch', '--ignore-ancestry', '^/other', join(wc, 'dir/sub')),
      () => svnOutcome('propset', 'p', 'v', anywhere()),
      () => svnOutcome('revert', '-R', wc),
      () => rmSync(join(wc, 'a'), { force: true }),
      () => writeFiles(wc, { [pick(['a', 'stray'])]: 'mine' }),
    ];
    for (let step = 0; step < 8; step++) {
      pick(steps)();
      for (const committed of [false, true]) {
        const text = bytesOf('svnversion', ['-n', ...(committed ? ['-c'] : []), wc]).toString();
        const [min, max = min] = text.match(/\d+/g).map(Number);
        const [modified, switched, sparse] = [...'MSP'].map((letter) => text.includes(letter));
        expect(await client.revisionStatus(wc, { committed })).toEqual({ min, max, modified, switched, sparse, text });
      }
    }
  });

  test('has its words for what has no revision', async () => {
    const wc = box.checkout('trunk');
    writeFiles(wc, { stray: '', 'added/x': '' });
    symlinkSync('nowhere', join(wc, 'link'));
    svn('add', join(wc, 'added'));
    for (const path of [tempDir(), ...['stray', 'added', 'link'].map((name) => join(wc, name))]) {
      const text = bytesOf('svnversion', ['-n', path]).toString();
      expect(await client.revisionStatus(path)).toMatchObject({ min: null, max: null, text });
    }
    expect((await failureOf(client.revisionStatus(join(wc, 'typo')))).code).toBe('SVN_ERR_WC_PATH_NOT_FOUND');
  });
});

test('ignores has the patterns of just the names that svn status ignores', async () => {
  const box = new Sandbox({ 'top/dir/a': '' });
  svn('propset', 'svn:global-ignores', 'inherited\nalso', box.wc);
  svn('propset', 'svn:ignore', 'parent\n', box.path('top'));
  svn('propset', 'svn:ignore', 'own\r\nwith space\r\n', box.path('top/dir'));
  box.commit();
  // The property above is outside this working copy.
  const dir = join(box.checkout('top'), 'dir');
  writeFiles(
    dir,
    Object.fromEntries('inherited,also,parent,own,with space,set,plain'.split(',').map((name) => [name, ''])),
  );
  const lines = statusLines(dir, '--no-ignore', '--config-option', 'config:miscellany:global-ignores=set');
  const configured = new Client({ config: { config: { miscellany: { 'global-ignores': 'set' } } } });
  const ignored = lines.filter((line) => line.startsWith('I')).map((line) => line.slice(8));
  expect((await configured.ignores(dir)).sort()).toEqual(ignored);
  expect(ignored).toHaveLength(5);
  expect((await failureOf(client.ignores(join(dir, 'a')))).message).toContain('not a versioned directory');
});

describe('merges', () => {
  const repo = new BareRepo();
  repo.commit('mkdir', 'trunk', put('trunk/a', 'a\n'), 'mkdir', 'trunk/é d', 'mkdir', 'feature');
  repo.commit('cp', '1', 'trunk', 'branch');
  for (let i = 3; i <= 10; i++) repo.commit('-m', `Change ${i}`, put(`trunk/${i % 2 ? 'é d/' : ''}f${i}`, `${i}\n`));
  const branch = () => {
    const wc = tempDir();
    svn('checkout', `${repo.url}/branch`, wc);
    return wc;
  };

  test.each([1, 2, 3])('mergeinfoLog agrees with svn mergeinfo (seed %i)', async (seed) => {
    const { pick, below } = seededRandom(seed);
    const wc = branch();
    for (let i = 0; i < 4; i++) {
      const subtree = pick(['', '', '/é d']);
      svn('merge', `-c${3 + below(8)}`, `${repo.url}/trunk${subtree}`, wc + subtree);
    }
    const depths = ['empty', 'infinity'] as const;
    for (const [show, depth] of (['merged', 'eligible'] as const).flatMap((show) =>
      depths.map((d) => [show, d] as const),
    )) {
      const printed = svn(
        'mergeinfo',
        '--log',
        '--show-revs',
        show,
        '--depth',
        depth,
        `${repo.url}/trunk`,
        `${wc}@BASE`,
      );
      const listed = svn('mergeinfo', '--show-revs', show, '--depth', depth, `${repo.url}/trunk`, wc);
      const entries = await client.mergeinfoLog('^/trunk', wc, { show, depth });
      expect(entries.map(({ revision }) => `${revision}`)).toEqual(listed.match(/\d+/g) ?? []);
      expect(entries.map(({ message }) => message)).toEqual(printed.match(/^Change \d+/gm) ?? []);
    }
  });

  test('mergeinfoLog has changed paths only when asked, and streams', async () => {
    const args = [`${repo.url}/trunk`, `${repo.url}/branch`] as const;
    const [plain] = await client.mergeinfoLog(...args, { show: 'eligible' });
    const options = { show: 'eligible', discoverChangedPaths: true, range: { start: 4, end: 4 } } as const;
    expect(plain).toMatchObject({ revision: 3, author: 'alice', changedPaths: null });
    expect(await toArray(client.iterMergeinfoLog(...args, options))).toMatchObject([
      { revision: 4, changedPaths: [{ path: '/trunk/f4' }] },
    ]);
  });

  test('suggestMergeSources gives the origin, and then what has been merged', async () => {
    const wc = branch();
    svn('propset', 'svn:mergeinfo', '/feature:1\n/trunk:3', wc);
    expect(await client.suggestMergeSources(wc)).toEqual([`${repo.url}/trunk`, `${repo.url}/feature`]);
    expect(await client.suggestMergeSources(`${repo.url}/trunk`)).toEqual([]);
  });

  test('^/ is the repository of the working copy, as for svn', async () => {
    const [ours, theirs] = [branch(), branch()];
    const inTheirs = (...args: string[]) => bytesOf('svn', args, { cwd: theirs }).toString();
    await client.merge('^/trunk', ours, { changes: [4] });
    await client.mergeTrees('^/trunk', 5, '^/trunk', 6, ours);
    await client.copy('^/trunk/é d', join(ours, 'new/copy'), { makeParents: true });
    await client.switch(join(ours, 'é d'), '^/trunk/%C3%A9%20d');
    inTheirs('merge', '-c4', '^/trunk');
    inTheirs('merge', '^/trunk@5', '^/trunk@6');
    inTheirs('copy', '--parents', '^/trunk/é d', 'new/copy');
    inTheirs('switch', '^/trunk/%C3%A9%20d', 'é d');
    expect([statusLines(ours), readFiles(ours)]).toEqual([statusLines(theirs), readFiles(theirs)]);
    const summary = await client.diffSummarize('^/trunk', { target2: ours });
    expect(summary).toHaveLength(inTheirs('diff', '--summarize', '--old=^/trunk', '--new=.').trim().split('\n').length);
    expect((await failureOf(client.diff('^/trunk', { change: 3 }))).message).toMatch(/\^\/.*no working copy/);
    expect((await failureOf(client.merge('^/trunk', tempDir()))).code).toBe('SVN_ERR_WC_NOT_WORKING_COPY');
    expect((await failureOf(client.merge('^/../other', ours))).name).toBe('TypeError');
  });

  test("change and revision are svn's -c and -r", async () => {
    const url = `${repo.url}/trunk`;
    for (const change of [4, -4]) {
      expect(await client.diff(url, { change, encoding: 'utf8' })).toBe(svn('diff', `-c${change}`, url));
      const [{ item }] = svnXml('diff', '--summarize', `-c${change}`, url).diff.paths.path;
      expect(await client.diffSummarize(url, { change })).toMatchObject([{ path: 'f4', summarizeKind: item }]);
    }
    for (const revision of [2, 5, 'HEAD'] as const) {
      const logged = svnXml('log', `-r${revision}`, url).log.logentry ?? [];
      expect((await client.log(url, { revision })).map(({ message }) => message)).toEqual(logged.map(({ msg }) => msg));
    }
    await expect(client.diff(url, { change: 4, revision1: 2 })).rejects.toThrow(/change cannot be combined/);
    await expect(client.diff(url, { change: 0 })).rejects.toThrow(/options.change/);
    await expect(client.log(url, { revision: 4, revisionEnd: 2 })).rejects.toThrow(/revision cannot be combined/);
  });
});

describe('externals', () => {
  const box = new Sandbox({ 'trunk/app/a': '', 'trunk/near/n': '', 'lib é/l': '', 'base/b': '' });
  const text = `^/lib%20%C3%A9 deep/lib\n../near near\n${box.repo}/base@1 rooted\n//${box.repo}/base schemed\n`;
  svn('propset', 'svn:externals', text, box.path('trunk/app'));
  svn('propset', 'svn:externals', '^/base inner', box.path('lib é'));
  box.commit();

  test('resolvedUrl is what svn checks out', () => {
    const wc = box.checkout('trunk/app');
    const parsed = parseExternals(text, { parentUrl: `${box.url}/trunk/app/`, reposRoot: box.url });
    const fetched = parsed.map(({ targetDir }) => svn('info', '--show-item', 'url', join(wc, targetDir)).trim());
    expect([parsed.length, parsed.map(({ resolvedUrl }) => resolvedUrl)]).toEqual([4, fetched]);
    expect(parseExternals(text)[0]).not.toHaveProperty('resolvedUrl');
    expect(() => parseExternals(text, { parentUrl: box.url })).toThrow(/reposRoot/);
  });

  test('revert reaches them, and theirs, only with includeExternals', async () => {
    const wc = box.checkout('trunk/app');
    writeFiles(wc, { a: 'x', 'deep/lib/l': 'x', 'deep/lib/inner/b': 'x' });
    const changed = () => statusLines(wc, '-q').filter((line) => line.startsWith('M'));
    await client.revert(wc, { depth: 'infinity' });
    expect(changed()).toHaveLength(2);
    await client.revert(wc, { depth: 'infinity', includeExternals: true });
    expect(changed()).toEqual([]);
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, type Conflict, type MergeOptions, parseMergeinfo } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { readFiles, Sandbox, writeFiles } from '../support/sandbox';
import { statusLines, svn } from '../support/svn';

const client = new Client();
const stateOf = (wc: string) => [readFiles(wc), statusLines(wc), svn('proplist', '-v', wc).replace(wc, '')];

describe('merge', () => {
  let box: Sandbox;
  let trunk: string;
  beforeAll(() => {
    box = new Sandbox({ 'trunk/a': 'a\n', 'trunk/b': 'b\n' });
    trunk = `${box.url}/trunk`;
    svn('copy', box.path('trunk'), box.path('branch'));
    box.commit();
    box.commit({ 'trunk/a': 'r3\n' });
    box.commit({ 'trunk/b': 'r4\n' });
    box.commit({ 'trunk/c': 'r5\n' });
  });

  test.each<[string, MergeOptions, string]>([
    ['branch', {}, ''],
    ['branch', { changes: [3, 5] }, '-c 3,5'],
    ['branch', { ranges: [{ start: 3, end: 'HEAD' }] }, '-r 3:HEAD'],
    ['branch', { changes: [4], recordOnly: true }, '-c 4 --record-only'],
    ['branch', { dryRun: true }, '--dry-run'],
    ['branch', { changes: [3], ignoreAncestry: true }, '-c 3 --ignore-ancestry'],
    ['trunk', { changes: [-4] }, '-c -4'],
  ])('into %s with %j does what svn does', async (into, options, flags) => {
    const [ours, theirs] = [box.checkout(into), box.checkout(into)];
    expect(await client.merge(trunk, ours, options)).toEqual({ revision: null, conflicts: [], skipped: [] });
    svn('merge', trunk, theirs, ...flags.split(' ').filter(Boolean));
    expect(stateOf(ours)).toEqual(stateOf(theirs));
  });

  test('merges nothing for an empty array, and refuses an empty range', async () => {
    const wc = box.checkout('branch');
    await client.merge(trunk, wc, { changes: [] });
    await client.merge(trunk, wc, { ranges: [] });
    await expect(client.merge(trunk, wc, { ranges: [{ start: 3, end: 'r3' }] })).rejects.toThrow('equal ends');
    await expect(client.merge(trunk, wc, { changes: [0] })).rejects.toThrow('options.changes[0]');
    expect(statusLines(wc)).toEqual([]);
  });

  test('mergeTrees applies the difference of two trees', async () => {
    const [ours, theirs] = [box.checkout('branch'), box.checkout('branch')];
    await client.mergeTrees(`${box.url}/branch`, 2, trunk, 4, ours);
    svn('merge', `${box.url}/branch@2`, `${trunk}@4`, theirs);
    expect(stateOf(ours)).toEqual(stateOf(theirs));
  });

  test('mergeinfo lists what svn does, and parsed ranges merge the same again', async () => {
    const [wc, again] = [box.checkout('branch'), box.checkout('branch')];
    svn('merge', '-c', '4', trunk, wc);
    for (const show of ['merged', 'eligible'] as const) {
      const expected = svn('mergeinfo', '--show-revs', show, trunk, wc).match(/\d+/g)?.map(Number);
      expect(await client.mergeinfo(trunk, wc, { show })).toEqual(expected);
    }
    await client.merge(trunk, again, { ranges: parseMergeinfo(svn('propget', 'svn:mergeinfo', wc))['/trunk'] });
    expect(stateOf(again)).toEqual(stateOf(wc));
  });

  test('a dry run reports conflicts and skipped paths', async () => {
    const wc = box.checkout('branch', '--depth', 'empty');
    svn('update', join(wc, 'a'));
    writeFiles(wc, { a: 'mine\n' });
    expect(await client.merge(trunk, wc, { ranges: [{ start: 2, end: 4 }], dryRun: true })).toMatchObject({
      conflicts: [join(wc, 'a')],
      skipped: [join(wc, 'b')],
    });
  });

  test('conflicts that stop a merge halfway reject, with the outcome so far', async () => {
    const wc = box.checkout('branch');
    writeFiles(wc, { a: 'mine\n' });
    expect(await failureOf(client.merge(trunk, wc, { changes: [3, 5] }))).toMatchObject({
      code: 'SVN_ERR_WC_FOUND_CONFLICT',
      result: { conflicts: [join(wc, 'a')] },
    });
  });

  test('reintegrates a branch', async () => {
    box.commit({ 'branch/feature': 'new\n' });
    const [ours, theirs] = [box.checkout('trunk'), box.checkout('trunk')];
    await client.merge(`${box.url}/branch`, ours);
    svn('merge', `${box.url}/branch`, theirs);
    expect(stateOf(ours)).toEqual(stateOf(theirs));
    expect(readFiles(ours).feature).toBe('new\n');
  });
});

describe('conflicts', () => {
  const lines = (first: string, last: string) => `${first}\n2\n3\n4\n5\n${last}\n`;
  let box: Sandbox;
  beforeAll(() => {
    box = new Sandbox({ text: lines('1', '6'), prop: '', tree: 'tree\n' });
    svn('propset', 'p', 'theirs', box.path('prop'));
    svn('remove', box.path('tree'));
    box.commit({ text: lines('theirs', '6') });
  });

  function aboutToConflict() {
    const wc = box.checkout('', '-r', '1');
    writeFiles(wc, { text: lines('mine', 'mine too'), tree: 'edited\n' });
    svn('propset', 'p', 'mine', join(wc, 'prop'));
    return wc;
  }

  test('resolveConflict sees each kind, and what it resolves is not in the outcome', async () => {
    const wc = aboutToConflict();
    const seen: Record<string, Conflict> = {};
    let theirText = '';
    const resolveConflict = async (conflict: Conflict) => {
      seen[conflict.kind] = conflict;
      if (conflict.kind === 'property') return { choice: 'merged', mergedValue: 'both' } as const;
      if (conflict.kind === 'tree') return undefined;
      theirText = readFileSync(conflict.theirFile as string, 'utf8');
      return 'theirsConflict';
    };
    expect((await client.update(wc, { resolveConflict })).conflicts).toEqual([join(wc, 'tree')]);
    expect(seen).toMatchObject({
      text: { path: join(wc, 'text'), operation: 'update', srcRightVersion: { reposPath: '/text', revision: 2 } },
      property: { propertyName: 'p', propValueWorking: 'mine', propValueIncomingNew: 'theirs' },
      tree: { action: 'delete', reason: 'edited' },
    });
    expect(theirText).toBe(lines('theirs', '6'));
    expect([readFiles(wc).text, svn('propget', 'p', join(wc, 'prop'))]).toEqual([
      lines('theirs', 'mine too'),
      'both\n',
    ]);
    expect((await client.info(join(wc, 'tree'))).wcInfo?.conflicts).toEqual([seen.tree]);
  });

  test('resolveConflict can supply a merged file, and a wrong answer is an error', async () => {
    const [wc, wrong] = [aboutToConflict(), aboutToConflict()];
    writeFiles(box.dir, { merged: 'by hand\n' });
    await client.update(join(wc, 'text'), {
      resolveConflict: () => ({ choice: 'merged', mergedFile: join(box.dir, 'merged') }),
    });
    expect([readFiles(wc).text, statusLines(wc, 'text')]).toEqual(['by hand\n', ['M       text']]);
    await expect(client.update(wrong, { resolveConflict: () => 'mine' as never })).rejects.toThrow("one of 'postpone'");
  });

  test.each([
    ['base', 'base'],
    ['theirsFull', 'theirs-full'],
    ['mineFull', 'mine-full'],
    ['theirsConflict', 'theirs-conflict'],
    ['mineConflict', 'mine-conflict'],
    ['merged', 'working'],
  ] as const)('resolved with %s does what --accept %s does', async (choice, accept) => {
    const [ours, theirs] = [aboutToConflict(), aboutToConflict()];
    svn('update', ours, theirs);
    await client.resolved([join(ours, 'text'), join(ours, 'prop')], { choice });
    svn('resolve', '--accept', accept, join(theirs, 'text'), join(theirs, 'prop'));
    const resolvedState = (wc: string) => [stateOf(wc), svn('proplist', '-v', join(wc, 'prop')).replace(wc, '')];
    expect(resolvedState(ours)).toEqual(resolvedState(theirs));
  });

  test('a tree conflict is resolved to the working state, or not at all', async () => {
    const wc = aboutToConflict();
    svn('update', wc);
    expect((await failureOf(client.resolved(join(wc, 'tree'), { choice: 'theirsFull' }))).message).toContain(
      "'merged'",
    );
    await client.resolved(wc, { depth: 'infinity' });
    expect(statusLines(wc).filter((line) => line.slice(0, 7).includes('C'))).toEqual([]);
  });

  test('mineConflict carries an incoming edit into a local move', async () => {
    const wc = box.checkout('', '-r', '1');
    svn('move', join(wc, 'text'), join(wc, 'moved'));
    await client.update(wc);
    await client.resolved(join(wc, 'text'), { choice: 'mineConflict' });
    expect(readFiles(wc).moved).toBe(lines('theirs', '6'));
  });
});

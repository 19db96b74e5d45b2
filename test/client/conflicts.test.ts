// Each case does the same in two working copies, with svn and with the client, and compares what is left.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Client, type ConflictChoice } from 'libsvn';
import { beforeAll, describe, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { readFiles, Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf, statusLines, svn, svnmucc, svnOutcome } from '../support/svn';

const client = new Client();
const stateOf = (wc: string) => ({
  files: readFiles(wc),
  status: statusLines(wc),
  props: bytesOf('svn', ['proplist', '-vR'], { cwd: wc })
    .toString()
    .split(/^(?=Properties on)/m)
    .sort(),
});
const conflictedIn = (wc: string) =>
  statusLines(wc)
    .filter((line) => /^(C|.C|.{6}C) /.test(line.slice(0, 8)) && line[7] === ' ')
    .map((line) => join(wc, line.slice(8)));
const lines = (first = '1', last = '9') => `${first}\n2\n3\n4\n5\n6\n7\n8\n${last}\n`;

function mucc(box: Sandbox, ...words: string[]) {
  const files = tempDir();
  const withFiles = words.map((word, i) => {
    if (words[i - 1] !== 'put') return word;
    writeFiles(files, { [i]: word });
    return join(files, String(i));
  });
  svnmucc('-U', box.url, '-m', 'Change', ...withFiles);
}

/** A trunk, a branch of it, and two working copies of `path`. */
function project(path = 'trunk') {
  const box = new Sandbox({ 'trunk/f': lines(), 'trunk/d/a': lines(), 'trunk/d/b': lines(), 'trunk/z': lines() });
  mucc(box, 'cp', '1', 'trunk', 'branch');
  const [ours, theirs] = [box.checkout(path), box.checkout(path)];
  const inBoth = (change: (wc: string) => unknown) => [ours, theirs].map(change);
  return { box, ours, theirs, inBoth };
}

describe('with no resolveConflict', () => {
  test('update and switch carry an edit across the rename of a file and of a directory', async () => {
    for (const operation of ['update', 'switch']) {
      const { box, ours, theirs, inBoth } = project();
      const at = operation === 'update' ? 'trunk' : 'branch';
      mucc(box, 'mv', `${at}/f`, `${at}/g`, 'mv', `${at}/d`, `${at}/e`);
      inBoth((wc) => writeFiles(wc, { f: lines('mine'), 'd/a': lines('mine too') }));
      const url = `${box.url}/branch`;
      const outcome = await (operation === 'update' ? client.update(ours) : client.switch(ours, url));
      svn(operation, ...(operation === 'switch' ? [url] : []), theirs);
      expect(stateOf(ours)).toEqual(stateOf(theirs));
      expect(outcome.conflicts).toEqual(conflictedIn(ours));
      if (operation === 'update') expect(readFiles(ours).g).toBe(lines('mine'));
    }
  });

  test('a conflict that the resolution leads to is in the outcome', async () => {
    const { box, ours, theirs, inBoth } = project();
    mucc(box, 'mv', 'trunk/f', 'trunk/g', 'put', lines('theirs'), 'trunk/g');
    inBoth((wc) => writeFiles(wc, { f: lines('mine') }));
    svn('update', theirs);
    expect((await client.update(ours)).conflicts).toEqual([join(ours, 'g')]);
    expect(statusLines(ours).sort()).toHaveLength(statusLines(theirs).length);
    expect(conflictedIn(theirs)).toEqual([join(theirs, 'g')]);
  });

  test('a merge goes on with its next range once the first one is resolved', async () => {
    const { box, ours, theirs, inBoth } = project('branch');
    mucc(box, 'mv', 'branch/f', 'branch/g');
    mucc(box, 'put', lines('r4'), 'trunk/f');
    mucc(box, 'mkdir', 'trunk/skipped');
    mucc(box, 'put', lines('r6'), 'trunk/z');
    inBoth((wc) => svn('update', wc));
    expect((await client.merge(`${box.url}/trunk`, ours, { changes: [4, 6] })).conflicts).toEqual([]);
    svn('merge', '-c', '4,6', `${box.url}/trunk`, theirs);
    expect(stateOf(ours)).toEqual(stateOf(theirs));
    expect(readFiles(ours)).toMatchObject({ g: lines('r4'), z: lines('r6') });
  });

  test("'postpone' leaves what has a recommendation", async () => {
    const { box, ours, theirs, inBoth } = project();
    mucc(box, 'mv', 'trunk/f', 'trunk/g');
    inBoth((wc) => writeFiles(wc, { f: lines('mine') }));
    const { conflicts } = await client.update(ours, { resolveConflict: () => 'postpone' });
    svn('update', '--accept', 'postpone', theirs);
    expect(conflicts).toEqual([join(ours, 'f')]);
    expect(stateOf(ours)).toEqual(stateOf(theirs));
  });

  const SEEDS = Number(process.env.CONFLICT_SEEDS ?? 8);
  test.each(Array.from({ length: SEEDS }, (_, i) => i + 1))('random changes end as for svn: seed %i', async (seed) => {
    const { pick } = seededRandom(seed);
    const merges = seed % 2 === 0;
    const { box, ours, theirs, inBoth } = project(merges ? 'branch' : 'trunk');
    const changes = (side: string) => {
      const toFile = (name: string) =>
        pick([
          (wc: string) => writeFiles(wc, { [name]: lines(side) }),
          (wc: string) => writeFiles(wc, { [name]: side === 'mine' ? lines(side) : lines('1', side) }),
          (wc: string) => svn('propset', 'p', side, join(wc, name)),
          (wc: string) => svn('move', join(wc, name), join(wc, `${name}.${side}`)),
          (wc: string) => svn('delete', join(wc, name)),
        ]);
      const toDirectory = pick([() => {}, (wc: string) => svn('move', join(wc, 'd'), join(wc, `d.${side}`))]);
      const steps = [toFile('f'), toFile('z'), toFile('d/a'), toDirectory];
      return (wc: string) => steps.map((step) => step(wc));
    };
    const commit = (path: string, side: string) => {
      const wc = box.checkout(path);
      changes(side)(wc);
      svn('commit', '-m', side, wc);
    };
    commit('trunk', 'theirs');
    if (merges) commit('branch', 'mine');
    inBoth(merges ? (wc) => svn('update', wc) : changes('mine'));

    const source = `${box.url}/trunk`;
    const expected = svnOutcome(...(merges ? ['merge', source] : ['update']), theirs);
    const outcome = await (merges ? client.merge(source, ours) : client.update(ours)).catch((error) => {
      expect(expected.status, error.message).toBe(1);
      return error.result;
    });
    // Conflict markers and their files have temporary names.
    const named = (wc: string) => statusLines(wc).filter((line) => !line.startsWith('?'));
    expect(named(ours)).toEqual(named(theirs));
    expect(outcome.conflicts.sort()).toEqual(conflictedIn(ours).sort());
    const all = await client.conflicts(ours);
    expect([...new Set(all.map(({ path }) => path))].sort()).toEqual(conflictedIn(ours).sort());
  });
});

describe('a choice that one conflict cannot take', () => {
  test.each<[ConflictChoice, string]>([
    ['theirsFull', 'theirs-full'],
    ['mineFull', 'mine-full'],
    ['base', 'base'],
    ['theirsConflict', 'theirs-conflict'],
    ['merged', 'working'],
    ['recommended', 'recommended'],
  ])('%s is a partial failure, and the rest are resolved', async (choice, accept) => {
    const { box, ours, theirs, inBoth } = project();
    const binary = ['propset', 'svn:mime-type', 'application/octet-stream', 'trunk/d/b'];
    mucc(box, ...binary);
    inBoth((wc) => svn('update', wc));
    const later = box.checkout('trunk');
    const put = (path: string) => ['put', lines('theirs'), path];
    mucc(box, 'rm', 'trunk/d/a', ...put('trunk/d/b'), ...put('trunk/z'), 'propset', 'p', 'theirs', 'trunk/f');
    for (const wc of [ours, theirs, later]) {
      writeFiles(wc, { 'd/a': lines('mine'), 'd/b': lines('mine'), z: lines('mine') });
      svn('propset', 'p', 'mine', join(wc, 'f'));
    }
    const { status } = svnOutcome('update', '--accept', accept, theirs);
    const failed = (error) => error.failures.map(({ path }) => path);
    const failures = await client.update(ours, { resolveConflict: () => choice }).then(() => [], failed);
    expect(stateOf(ours)).toEqual(stateOf(theirs));
    expect(failures).toEqual(status === 0 ? [] : conflictedIn(ours));

    svn('update', '--accept', 'postpone', later);
    await client.resolved(later, { choice, depth: 'infinity' }).catch(failed);
    expect(stateOf(later)).toEqual(stateOf(theirs));
  });

  test("a callback's 'mineConflict' keeps a local deletion", async () => {
    const { box, ours, theirs, inBoth } = project();
    mucc(box, 'put', lines('theirs'), 'trunk/f');
    inBoth((wc) => svn('delete', join(wc, 'f')));
    await client.update(ours, { resolveConflict: () => 'mineConflict' });
    svn('update', '--accept', 'working', theirs);
    expect(stateOf(ours)).toEqual(stateOf(theirs));
  });

  test('the callback is asked once of each conflict, and of those that its answers lead to', async () => {
    const { box, ours } = project('branch');
    mucc(box, 'mv', 'branch/f', 'branch/g', 'put', lines('mine'), 'branch/g', 'put', lines('mine'), 'branch/z');
    mucc(box, 'put', lines('theirs'), 'trunk/f', 'put', lines('theirs'), 'trunk/z');
    svn('update', ours);
    const asked: string[] = [];
    const { conflicts } = await client.merge(`${box.url}/trunk`, ours, {
      resolveConflict({ kind, path }) {
        asked.push(`${kind} ${path.slice(ours.length + 1)}`);
        return kind === 'tree' ? 'recommended' : path.endsWith('g') ? 'theirsFull' : 'postpone';
      },
    });
    expect(asked).toEqual(['tree f', 'text z', 'text g']);
    expect(conflicts).toEqual([join(ours, 'z')]);
    expect(readFiles(ours).g).toBe(svn('cat', `${box.url}/trunk/f`));
  });
});

describe('a file that a resolution needs, and that is not there', () => {
  const expectStillInConflict = (wc: string) => {
    svn('cleanup', wc);
    expect(conflictedIn(wc)).toEqual([join(wc, 'f')]);
  };

  test.each(['update', 'merge'])('as the mergedFile of an %s leaves the conflict', async (operation) => {
    for (const mergedFile of [join(tempDir(), 'typo'), tempDir()]) {
      const { box, ours } = project(operation === 'merge' ? 'branch' : 'trunk');
      mucc(box, 'put', lines('theirs'), 'trunk/f');
      writeFiles(ours, { f: lines('mine') });
      const options = { resolveConflict: () => ({ choice: 'merged' as const, mergedFile }) };
      const error = await failureOf(
        operation === 'merge' ? client.merge(`${box.url}/trunk`, ours, options) : client.update(ours, options),
      );
      expect(error.message).toContain(mergedFile);
      expect(error.result.conflicts).toEqual([join(ours, 'f')]);
      expectStillInConflict(ours);
    }
  });

  test.each([
    ['f.r3', 'theirsFull'],
    ['f.r2', 'base'],
    ['f.mine', 'mineConflict'],
    ['f', 'merged'],
  ] as const)('such as %s for %s leaves the conflict', async (name, choice) => {
    const { box, ours } = project();
    mucc(box, 'put', lines('theirs'), 'trunk/f');
    writeFiles(ours, { f: lines('mine') });
    svn('update', ours);
    rmSync(join(ours, name));
    await expect(client.resolved(join(ours, 'f'), { choice })).rejects.toThrow(`${name}', which does not exist`);
    svn('cleanup', ours);
    expect(svn('info', join(ours, 'f'))).toContain('Conflict');
  });

  test('a binary file takes a mergedFile, which is left as it was', async () => {
    const { box, ours } = project();
    mucc(box, 'put', '\0theirs', 'trunk/f', 'propset', 'svn:mime-type', 'image/png', 'trunk/f');
    writeFiles(ours, { f: '\0mine' });
    writeFiles(box.dir, { both: '\0both' });
    const mergedFile = join(box.dir, 'both');
    await client.update(ours, { resolveConflict: () => ({ choice: 'merged', mergedFile }) });
    expect(statusLines(ours)).toEqual(['M       f']);
    expect([readFiles(ours).f, readFileSync(mergedFile, 'utf8')]).toEqual(['\0both', '\0both']);
  });
});

describe('conflicts', () => {
  let box: Sandbox;
  beforeAll(() => {
    ({ box } = project());
    mucc(box, 'cp', '2', 'trunk/f', 'trunk/g', 'cp', '2', 'trunk/f', 'trunk/h', 'rm', 'trunk/f');
    mucc(box, 'mv', 'trunk/d/a', 'trunk/d/c', 'put', lines('theirs'), 'trunk/z', 'propset', 'p', 'theirs', 'trunk/z');
  });
  const conflicted = () => {
    const wc = box.checkout('trunk', '-r2');
    writeFiles(wc, { f: lines('mine'), 'd/a': lines('mine'), z: lines('mine') });
    svn('propset', 'p', 'mine', join(wc, 'z'));
    svn('update', '--accept', 'postpone', wc);
    return wc;
  };
  /** What svn's interactive resolver prints, and does for these answers. */
  const dialogue = (path: string, input: string) =>
    svnOutcome({ input }, '--force-interactive', 'resolve', path).output;

  test('describes each as the interactive svn resolve does', async () => {
    const wc = conflicted();
    const all = await client.conflicts(wc);
    expect(all.map(({ path, kind, recommended, moveTargets }) => [path, kind, recommended, moveTargets])).toEqual([
      [join(wc, 'd/a'), 'tree', 'incomingMoveFileTextMerge', [join(wc, 'd/c')]],
      [join(wc, 'f'), 'tree', null, [join(wc, 'g'), join(wc, 'h')]],
      [join(wc, 'z'), 'property', null, []],
      [join(wc, 'z'), 'text', null, []],
    ]);
    const shown = dialogue(join(wc, 'f'), 'h\nq\n');
    expect(shown).toContain(all[1].description);
    expect(all[1].options.map(({ id }) => id)).toContain('incomingMoveFileTextMerge');
    for (const { description } of all[1].options) expect(shown).toContain(description);
    expect(await client.conflicts(wc, { depth: 'empty' })).toEqual([]);
  });

  test('every option that it lists is a choice of resolved', async () => {
    for (const path of ['d/a', 'z']) {
      const [{ options }] = await client.conflicts(join(conflicted(), path));
      for (const { id } of options) {
        const target = join(conflicted(), path);
        await client.resolved(target, { choice: id });
        expect([id, /conflict/i.test(svnOutcome('info', target).output)]).toEqual([id, id === 'postpone']);
      }
    }
  });

  test('an ambiguous move needs a moveTarget, and follows it', async () => {
    const [ours, theirs] = [conflicted(), conflicted()];
    const [victim, choice] = [join(ours, 'f'), 'incomingMoveFileTextMerge' as const];
    await client.resolved(victim, { choice: 'recommended' });
    await expect(client.resolved(victim, { choice })).rejects.toThrow(/moveTarget must be one of: .*g' .*h'/);
    await expect(client.resolved(victim, { moveTarget: join(ours, 'z') })).rejects.toThrow('must be one of');
    await expect(client.resolved(victim, { choice: 'merged', moveTarget: join(ours, 'h') })).rejects.toThrow(
      'takes no',
    );
    expect(stateOf(ours)).toEqual(stateOf(theirs));

    await client.resolved(victim, { choice, moveTarget: join(ours, 'h') });
    dialogue(join(theirs, 'f'), 'd\n2\nm\n');
    expect(stateOf(ours)).toEqual(stateOf(theirs));
    expect(readFiles(ours)).toMatchObject({ g: lines(), h: lines('mine') });
  });

  test('without the repository, it still tells the conflicts, and the simple choices work', async () => {
    const { box: gone, ours } = project();
    mucc(gone, 'mv', 'trunk/f', 'trunk/g');
    writeFiles(ours, { f: lines('mine') });
    svn('update', '--accept', 'postpone', ours);
    rmSync(gone.repo, { recursive: true });
    const error = await failureOf(client.conflicts(ours));
    expect(error.result).toMatchObject([{ path: join(ours, 'f'), recommended: null }]);
    await client.resolved(join(ours, 'f'));
    expect(conflictedIn(ours)).toEqual([]);
  });
});

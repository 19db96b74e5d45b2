import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable, Writable } from 'node:stream';
import { applyTextDelta, type DeltaOp, type DeltaWindow, encodeSvndiff, parseSvndiff, textDelta } from 'libsvn';
import { expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { tempDir } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf } from '../support/svn';
import { BIG, md5, noise, Repo } from './support';

type Random = ReturnType<typeof seeded>;
const LENGTHS = [0, 1, 63, 64, 5000, 102_399, 102_400, 102_401, 250_000];

/** A text, and one that is made of its pieces, new bytes and runs. */
function pair(random: Random) {
  const source = noise(LENGTHS[random(LENGTHS.length)] + 1, `${random(1e9)}`).subarray(1);
  const piece = () => {
    const length = LENGTHS[random(LENGTHS.length)];
    const start = random(source.length);
    return [source.subarray(start, start + length), noise(random(300) + 1), Buffer.alloc(length, 'ab')][random(3)];
  };
  return [source, Buffer.concat(Array.from({ length: random(5) }, piece))];
}

function* chunks(bytes: Buffer, random: Random) {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = start + 1 + random(random(2) ? 9 : 150_000);
    yield bytes.subarray(start, end);
  }
}

const svndiffOf = async (...args: Parameters<typeof encodeSvndiff>) =>
  Buffer.concat(await toArray(encodeSvndiff(...args)));

test('applying textDelta(a, b) to a gives b, also through svndiff, however the streams are cut', async () => {
  const random = seededRandom(1).below;
  const stream = (bytes: Buffer) => Readable.from(chunks(bytes, random));
  for (let round = 0; round < 120; round++) {
    const [source, target] = pair(random);
    const windows = await toArray(textDelta(stream(source), stream(target)));
    const parsed = parseSvndiff(stream(await svndiffOf(windows, { version: (round % 3) as 0 })));
    for (const delta of [windows, parsed]) {
      const { content, checksum } = await applyTextDelta(stream(source), delta);
      expect([content.equals(target), checksum], `round ${round}`).toEqual([true, md5(target)]);
    }
  }
});

test("svndiff is the same as svnadmin's, and a small edit makes a small delta", async () => {
  const edited = Buffer.concat([BIG.subarray(0, 200_000), Buffer.from('edit'), BIG.subarray(200_004)]);
  const repo = new Repo();
  repo.commit('Add', 'put', BIG, 'file');
  repo.commit('Edit', 'put', edited, 'file');
  const dump = bytesOf('svnadmin', ['dump', '-q', '--deltas', '--incremental', '-r2', repo.path]);
  const length = Number(/Text-content-length: (\d+)/.exec(dump.toString('latin1'))?.[1]);
  const theirs = dump.subarray(dump.indexOf('SVN\0')).subarray(0, length);
  expect((await applyTextDelta(BIG, parseSvndiff(theirs))).checksum).toBe(md5(edited));
  expect(await svndiffOf(textDelta(BIG, edited))).toEqual(theirs);
  expect(length).toBeLessThan(200);
  const compressible = (version: 0 | 1 | 2) => svndiffOf(textDelta('', 'ab'.repeat(5000)), { version });
  for (const version of [1, 2] as const) expect((await compressible(version)).length).toBeLessThan(500);
});

test.each([0, 1, 2] as const)('svndiff %i that is cut short is an error', async (version) => {
  const svndiff = await svndiffOf(textDelta(noise(500), Buffer.concat([noise(300), Buffer.alloc(700)])), { version });
  const random = seededRandom(version).below;
  const cuts = [
    0,
    1,
    3,
    5,
    6,
    9,
    11,
    12,
    svndiff.length - 1,
    ...Array.from({ length: 30 }, () => 5 + random(svndiff.length - 5)),
  ];
  for (const cut of cuts) {
    const error = await failureOf(toArray(parseSvndiff(svndiff.subarray(0, cut))));
    expect(error.code, `cut at ${cut}`).toBe('SVN_ERR_SVNDIFF_UNEXPECTED_END');
  }
});

test.each([0, 1, 2] as const)('svndiff %i that is damaged is an error, or shows in the checksum', async (version) => {
  const source = noise(2000);
  const target = Buffer.concat([
    source.subarray(900),
    Buffer.from('some new text '.repeat(50)),
    source.subarray(0, 500),
  ]);
  const svndiff = await svndiffOf(textDelta(source, target), { version });
  const random = seededRandom(7).below;
  let errors = 0;
  for (let round = 0; round < 400; round++) {
    const damaged = Buffer.from(svndiff);
    const at = random(round % 2 ? 24 : damaged.length);
    damaged[at] ^= 1 + random(255);
    const outcome = await applyTextDelta(source, parseSvndiff(damaged)).catch((error) => error);
    if (outcome instanceof Error) {
      expect(outcome.message).toMatch(/svndiff|insn|window|compress|delta|LZ4|zlib/i);
      errors++;
    } else {
      expect(at, 'the header is always checked').toBeGreaterThan(3);
      // LZ4 and zlib can say the same thing in several ways.
      if (version === 0) expect(outcome.checksum).not.toBe(md5(target));
      expect(outcome.content).toHaveLength(target.length);
    }
  }
  expect(errors).toBeGreaterThan(100);
});

const op = (action: DeltaOp['action'], offset: number, length: number) => ({ action, offset, length });
const window = (sourceOffset: number, sourceLength: number, ops: DeltaOp[], data = ''): DeltaWindow => ({
  sourceOffset,
  sourceLength,
  targetLength: ops.reduce((sum, { length }) => sum + length, 0),
  ops,
  newData: Buffer.from(data),
});

test('windows made by hand: overlapping views, runs, and empty views anywhere', async () => {
  const windows = [
    window(0, 4, [op('source', 1, 3), op('new', 0, 2), op('target', 3, 5)], 'xy'),
    window(2, 4, [op('source', 0, 4)]),
    window(0, 0, [op('new', 0, 1)], '-'),
    window(900, 0, []),
    window(3, 5, [op('source', 0, 5)]),
  ];
  expect(String((await applyTextDelta('abcdefgh', windows)).content)).toBe('bcdxyxyxyxcdef-defgh');
});

test.each<[DeltaWindow[], RegExp]>([
  [[window(0, 4, [op('source', 2, 3)])], /ops\[0\] reads past/],
  [[window(0, 0, [op('target', 0, 1)])], /not yet made/],
  [[window(0, 0, [op('new', 1, 1)], 'ab')], /offset must be 0/],
  [[window(0, 0, [op('new', 0, 3)], 'ab')], /use 3 bytes of newData/],
  [[window(0, 4, [op('source', 0, 2), op('source', 0, 0)])], /must not be 0/],
  [[window(0, 4, [op('source', -1, 2)])], /offset must be a whole number/],
  [[window(0, 4, [op('copy' as never, 0, 2)])], /action must be one of/],
  [[{ ...window(0, 4, [op('source', 0, 2)]), targetLength: 3 }], /make 2 bytes/],
  [[window(0, 2 ** 32, [])], /sourceLength must be a whole number from 0 to 102400/],
  [[window(0, 4, []), window(0, 3, [])], /windows\[1\] slides/],
  [[window(0, 4, []), window(2, 4, []), window(1, 6, [])], /windows\[2\] slides/],
  [[window(2, 4, [])], /cannot skip/],
  [[null as never], /windows\[0\] must be a plain object/],
])('a malformed window is refused: %#', async (windows, reason) => {
  for (const use of [applyTextDelta('abcdefgh', windows), svndiffOf(windows)]) {
    expect(await failureOf(use)).toMatchObject({ name: 'TypeError', message: expect.stringMatching(reason) });
  }
});

test('a base that is too short is an error', async () => {
  const error = await failureOf(applyTextDelta(BIG.subarray(1), textDelta(BIG, BIG)));
  expect(error.code).toBe('SVN_ERR_INCOMPLETE_DATA');
});

test('files are streamed in and out', async () => {
  const [old, made] = [join(tempDir(), 'old'), join(tempDir(), 'new')];
  writeFileSync(old, BIG);
  const target = BIG.subarray(1000, 150_000);
  const base = createReadStream(old);
  const result = await applyTextDelta(base, textDelta(createReadStream(old), target), {
    output: createWriteStream(made),
  });
  expect([result, md5(readFileSync(made)), base.destroyed]).toEqual([{ checksum: md5(target) }, md5(target), true]);
});

test("a stream's error is the rejection", async () => {
  const missing = () => createReadStream(join(tempDir(), 'missing'));
  expect((await failureOf(toArray(textDelta('', missing())))).code).toBe('ENOENT');
  expect((await failureOf(applyTextDelta(missing(), textDelta('a', 'a')))).code).toBe('ENOENT');
  const thrown = new Error('Disk full');
  const output = new Writable({ write: (_chunk, _encoding, done) => done(thrown) });
  expect(await failureOf(applyTextDelta('', textDelta('', BIG), { output }))).toBe(thrown);
});

test('an abort ends the wait for a stream that has stalled', async () => {
  const stalled = [new PassThrough(), new PassThrough(), new PassThrough(), new PassThrough()];
  const signal = AbortSignal.timeout(10);
  const calls = [
    toArray(textDelta('', stalled[0], { signal })),
    toArray(parseSvndiff(stalled[1], { signal })),
    applyTextDelta(stalled[2], textDelta('a', 'a'), { signal }),
    applyTextDelta('', textDelta('', BIG), { signal, output: stalled[3] }),
    svndiffOf(textDelta('', new PassThrough()), { signal }),
  ];
  for (const error of await Promise.all(calls.map(failureOf))) {
    expect(error).toMatchObject({ name: 'AbortError', cause: signal.reason });
  }
  expect(stalled.map((stream) => stream.destroyed)).toEqual([true, true, true, true]);
});

// A history shaped like a real project's: 3,000 revisions of 2,400 source files, 59 MB in all.
import { seededRandom } from '../test/support/seeded.mjs';
import { COMMITTERS, directoryRecord, fileRecord, revisionRecord } from './dumps';

export const REVISIONS = 3000;
const FILES = 2400;
const FILES_PER_DIRECTORY = 20;

/** Values at quantiles. Between two, they grow exponentially. */
type Quantiles = [share: number, value: number][];

const FILE_SIZES: Quantiles = [
  [0, 200],
  [0.5, 6000],
  [0.9, 46_000],
  [0.95, 90_000],
  [0.975, 150_000],
  [0.99, 375_000],
  [0.999, 700_000],
  [1, 2_000_000],
];
const CHANGED_PATHS: Quantiles = [
  [0, 1],
  [0.6, 2],
  [0.92, 5],
  [1, 40],
];

function valueAt(quantiles: Quantiles, share: number) {
  const next = Math.max(
    1,
    quantiles.findIndex(([at]) => at >= share),
  );
  const [[from, low], [to, high]] = [quantiles[next - 1], quantiles[next]];
  return Math.floor(low * (high / low) ** ((share - from) / (to - from)));
}

export const sourceName = (index: number) => `trunk/module${Math.floor(index / FILES_PER_DIRECTORY)}/part${index}.c`;

/** The files that each revision from r3 on changes. As in real projects, a few get most of the changes. */
export const changes: number[][] = (() => {
  const { below } = seededRandom(11);
  const share = () => below(1e6) / 1e6;
  return Array.from({ length: REVISIONS - 2 }, () => {
    const picks = Array.from({ length: valueAt(CHANGED_PATHS, share()) }, () => Math.floor(FILES * share() ** 3));
    return [...new Set(picks)];
  });
})();

/** `count` files, spread evenly over the sizes. */
export const sampleFiles = (count: number) =>
  Array.from({ length: count }, (_, i) => sourceName(i * Math.floor(FILES / count)));

/** `count` revisions, spread evenly over the history. */
export const sampleRevisions = (count: number) =>
  Array.from({ length: count }, (_, i) => REVISIONS - i * Math.floor((REVISIONS - 2) / count));

/** `count` files, of which each is as likely as it is to be changed. */
export function sampleChangedFiles(count: number) {
  return [...new Set(changes.toReversed().flat())].slice(0, count).map(sourceName);
}

const WORDS = `buffer pool path node entry lock state token queue result error count index length offset stream config
  session revision parent child target source handle table cache limit flags depth header value name size`.split(/\s+/);

function writer({ pick, below }: ReturnType<typeof seededRandom>) {
  const words = (count: number) => Array.from({ length: count }, () => pick(WORDS)).join(' ');
  const name = () => `${pick(WORDS)}_${pick(WORDS)}`;
  const call = () => `${name()}(${Array.from({ length: 1 + below(3) }, name).join(', ')})`;
  const lines = [
    () => '',
    () => '    }',
    () => `  ${name()} = ${call()};`,
    () => `  CHECK(${call()});`,
    () => `  if (${name()}->${pick(WORDS)} > ${below(4096)}) {`,
    () => `      return ${name()};`,
    () => `  /* The ${words(3 + below(7))}. */`,
    () => `static int ${call()}`,
  ];
  return { words, line: () => pick(lines)() };
}

/** r1 makes trunk, r2 imports the files, and each later revision edits some, in one to four places each. */
export function* sourceHistory() {
  const random = seededRandom(7);
  const { words, line } = writer(random);
  const texts = Array.from({ length: FILES }, (_, index) => {
    const lines: string[] = [];
    // A stride with no factor in common with FILES, so that the sizes are mixed and each is taken once.
    const share = (((index * 1487) % FILES) + 1) / FILES;
    for (let left = valueAt(FILE_SIZES, share); left > 0; left -= (lines.at(-1) as string).length + 1)
      lines.push(line());
    return lines;
  });
  const start = (revision: number) =>
    revisionRecord(revision, random.pick(COMMITTERS), `${words(8)}\n\n${words(20 + random.below(130))}`);

  yield start(1) + directoryRecord('trunk');
  yield start(2);
  for (const [index, text] of texts.entries()) {
    if (index % FILES_PER_DIRECTORY === 0) yield directoryRecord(sourceName(index).replace(/\/[^/]+$/, ''));
    yield fileRecord(sourceName(index), 'add', text);
  }
  for (const [offset, indexes] of changes.entries()) {
    yield start(offset + 3);
    for (const index of indexes) {
      const text = texts[index];
      for (let places = 1 + random.below(4); places > 0; places--) {
        text.splice(random.below(text.length), random.below(7), ...Array.from({ length: 1 + random.below(6) }, line));
      }
      yield fileRecord(sourceName(index), 'change', text);
    }
  }
}

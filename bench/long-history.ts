// A long history of tiny files. r1 makes the layout and r2 imports 5,000 files, 50 to a directory. Each later revision
// edits one to five of them, but each 500th tags trunk and the last edits 1,000.
import { seededRandom } from '../test/support/seeded.mjs';
import { COMMITTERS, directoryRecord, fileRecord, revisionRecord } from './dumps';

const VOCABULARY = 'read write socket queue token lexer flush größe 変更 branch route guard spec build'.split(' ');

export const fileName = (index: number) => `trunk/d${Math.floor(index / 50)}/f${index}.txt`;

export function* longHistory(revisions: number, fileCount = 5000) {
  const random = seededRandom(7);
  const words = (count: number) => Array.from({ length: count }, () => random.pick(VOCABULARY)).join(' ');
  const texts = Array.from({ length: fileCount }, () => Array.from({ length: 20 + random.below(120) }, () => words(8)));
  const putFile = (index: number, action: 'add' | 'change') => fileRecord(fileName(index), action, texts[index]);

  for (let revision = 1; revision <= revisions; revision++) {
    yield revisionRecord(revision, random.pick(COMMITTERS), `${words(6)}\n\n${words(random.below(30))}`);

    if (revision === 1) {
      yield* ['trunk', 'branches', 'tags'].map((name) => directoryRecord(name));
    } else if (revision === 2) {
      for (let index = 0; index < fileCount; index++) {
        yield (index % 50 === 0 ? directoryRecord(`trunk/d${index / 50}`) : '') + putFile(index, 'add');
      }
    } else if (revision % 500 === 0 && revision < revisions) {
      yield directoryRecord(`tags/r${revision}`, { 'Node-copyfrom-rev': revision - 1, 'Node-copyfrom-path': 'trunk' });
    } else {
      // The first file gets a long history, for annotate.
      const chosen = new Set(revision % 20 === 0 ? [0] : []);
      const count = revision === revisions ? 1000 : 1 + random.below(5);
      while (chosen.size < count) chosen.add(random.below(fileCount));
      for (const index of chosen) {
        texts[index][random.below(texts[index].length)] = `${words(7)} r${revision}`;
        yield putFile(index, 'change');
      }
    }
  }
}

// The seeded history that every benchmark reads, as a dump. r1 makes the layout and r2 imports the files, 50 to a
// directory. Each later revision edits one to five of them, but each 500th tags trunk and the last edits 1,000.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { seededRandom } from '../test/support/seeded.mjs';
import { svnadmin } from '../test/support/svn';

const VOCABULARY = 'read write socket queue token lexer flush größe 変更 branch route guard spec build'.split(' ');
const COMMITTERS = ['ana', 'ben', 'chen', 'zoë', 'ci-robot'];

export const fileName = (index: number) => `trunk/d${Math.floor(index / 50)}/f${index}.txt`;

function record(headers: Record<string, string | number>, lengthHeader?: string, body = '') {
  const length = Buffer.byteLength(body);
  const all = lengthHeader ? { ...headers, [lengthHeader]: length, 'Content-length': length } : headers;
  return `${Object.entries(all)
    .map(([name, value]) => `${name}: ${value}\n`)
    .join('')}\n${body}\n`;
}

function* dump(revisions: number, fileCount: number) {
  const random = seededRandom(7);
  const words = (count: number) => Array.from({ length: count }, () => random.pick(VOCABULARY)).join(' ');
  const texts = Array.from({ length: fileCount }, () => Array.from({ length: 20 + random.below(120) }, () => words(8)));
  const addDirectory = (path: string, copy = {}) =>
    record({ 'Node-path': path, 'Node-kind': 'dir', 'Node-action': 'add', ...copy });
  const putFile = (index: number, action: string) =>
    record(
      { 'Node-path': fileName(index), 'Node-kind': 'file', 'Node-action': action },
      'Text-content-length',
      `${texts[index].join('\n')}\n`,
    );

  yield 'SVN-fs-dump-format-version: 2\n\n';
  for (let revision = 1; revision <= revisions; revision++) {
    const props = Object.entries({
      'svn:author': random.pick(COMMITTERS),
      'svn:date': new Date(Date.UTC(2015, 0, 1, revision)).toISOString().replace('Z', '000Z'),
      'svn:log': `${words(6)}\n\n${words(random.below(30))}`,
    }).map(([name, value]) => `K ${name.length}\n${name}\nV ${Buffer.byteLength(value)}\n${value}\n`);
    yield record({ 'Revision-number': revision }, 'Prop-content-length', `${props.join('')}PROPS-END\n`);

    if (revision === 1) {
      yield* ['trunk', 'branches', 'tags'].map((name) => addDirectory(name));
    } else if (revision === 2) {
      for (let index = 0; index < fileCount; index++) {
        yield (index % 50 === 0 ? addDirectory(`trunk/d${index / 50}`) : '') + putFile(index, 'add');
      }
    } else if (revision % 500 === 0 && revision < revisions) {
      yield addDirectory(`tags/r${revision}`, { 'Node-copyfrom-rev': revision - 1, 'Node-copyfrom-path': 'trunk' });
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

/** Builds the history at `repo`, unless it is there from an earlier run. */
export async function ensureHistory(repo: string, revisions: number, fileCount = 5000) {
  if (existsSync(repo)) return;
  console.error(`Building a history of ${revisions} revisions in ${repo}`);
  const partial = `${repo}.partial`;
  rmSync(partial, { recursive: true, force: true });
  svnadmin('create', partial);
  const load = spawn('svnadmin', ['load', '-q', '--no-flush-to-disk', partial], {
    stdio: ['pipe', 'inherit', 'inherit'],
  });
  const [, [code]] = await Promise.all([pipeline(dump(revisions, fileCount), load.stdin), once(load, 'exit')]);
  if (code !== 0) throw new Error('svnadmin load failed');
  renameSync(partial, repo);
}

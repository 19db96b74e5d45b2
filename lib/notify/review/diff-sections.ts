// Takes Subversion's diff of a working copy apart. No line of content can pass for a heading, since each has a sign.
import { wholeLines } from '../diff';

const HEADING = 'Index: ';
const LF = 0x0a;
const CR = 0x0d;
const MINUS = 0x2d;

/** Where each path's section starts in some whole lines, and its name. */
function* headingsIn(lines: Buffer): Generator<{ start: number; name: string }> {
  for (let start = lines.indexOf(HEADING); start >= 0; start = lines.indexOf(HEADING, start + 1))
    if (start === 0 || lines[start - 1] === LF || lines[start - 1] === CR)
      yield {
        start,
        name: lines.toString('utf8', start + HEADING.length, lines.indexOf(LF, start)).replace(/\r$/, ''),
      };
}

/** A diff without the sections of some paths. */
export async function* withoutSections(
  diff: AsyncIterable<Buffer>,
  names: ReadonlySet<string>,
): AsyncGenerator<Buffer> {
  let isWanted = true;
  for await (const lines of wholeLines(diff)) {
    let done = 0;
    for (const { start, name } of headingsIn(lines)) {
      if (isWanted) yield lines.subarray(done, start);
      isWanted = !names.has(name);
      done = start;
    }
    if (isWanted) yield lines.subarray(done);
  }
}

/** One file's section from its first `@@` on. */
export function hunksOf(section: Buffer): Buffer {
  return section.subarray(section.indexOf('\n@@ ') + 1 || section.length);
}

/** The text that a file's one hunk removes. */
function removedText(hunk: Buffer): Buffer {
  const text = Buffer.allocUnsafe(hunk.length);
  let length = 0;
  let at = hunk.indexOf(LF) + 1;
  while (hunk[at] === MINUS) {
    for (let isEnd = false; !isEnd && ++at < hunk.length; ) {
      text[length++] = hunk[at] as number;
      isEnd = hunk[at] === LF || (hunk[at] === CR && hunk[at + 1] !== LF);
    }
    at++;
  }
  // What is left says that the last line had no end.
  return text.subarray(0, at < hunk.length ? length - (text[length - 2] === CR ? 2 : 1) : length);
}

/** A file as it was before it was deleted. */
export interface DeletedFile {
  revision: number;
  content: Buffer;
}

/** Each deleted file that was not empty, by name, in a diff that has no properties. */
export function deletedFiles(diff: Buffer): Map<string, DeletedFile> {
  const headings = [...headingsIn(diff)];
  const files = new Map<string, DeletedFile>();
  headings.forEach(({ start, name }, i) => {
    const section = diff.subarray(start, headings[i + 1]?.start);
    const hunk = hunksOf(section);
    const revision = /\t[^\t\d]*(\d+)/.exec(section.toString('utf8', 0, section.length - hunk.length))?.[1];
    if (/^@@ \S+ \+0,0 /.test(hunk.toString('latin1', 0, 40)))
      files.set(name, { revision: Number(revision), content: removedText(hunk) });
  });
  return files;
}

// Reads a diff as lines of text, and stops at the length allowed.
import { isUtf8 } from 'node:buffer';
import { decodeText, encodeText, namesUtf8 } from './encodings';
import type { Attachment } from './mail/message';

/** A mail is made in memory, and no server would take a longer one. */
const LONGEST_DIFF = 32_000_000;
const MAX_BYTES_PER_CHARACTER = 4;
const LINE_FEED = 0x0a;

/** Subversion writes these in UTF-8, whatever the files' encoding. */
const HEADER_LINE =
  /^(?:(?:Modified|Added|Deleted|Copied|Index|Property changes on): |(?:---|\+\+\+) .*\t.*\((?:rev|nonexistent|working))/;

/** A diff, as far as it was read. */
export interface Diff {
  /** Without line ends. If the diff was cut off, the last two say so. */
  lines: string[];
  /** The same lines exactly as Subversion wrote them, unless a filter has had them. */
  exact(): Buffer | null;
}

/** How to read a diff. */
export interface DiffReading {
  encoding: string;
  maxLength?: number;
  filter?: (lines: AsyncIterable<string>) => Promise<AsyncIterable<string>>;
}

function decodeLines(block: Buffer, encoding: string): string[] {
  const isPlain = namesUtf8(encoding) && isUtf8(block) && !block.includes(0);
  const lines = block.toString(isPlain ? 'utf8' : 'latin1').split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines.map((whole) => {
    let end = whole.length;
    while (whole[end - 1] === '\r') end--;
    const line = whole.slice(0, end);
    if (isPlain) return line;
    return decodeText(Buffer.from(line, 'latin1'), HEADER_LINE.test(line) ? 'UTF-8' : encoding);
  });
}

/** Chunks that end with a line. A line that cannot fit in `limit` comes in pieces, so it is never all in memory. */
async function* wholeLines(chunks: AsyncIterable<Buffer>, limit: number): AsyncGenerator<Buffer> {
  let pending: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    const end = chunk.lastIndexOf(LINE_FEED) + 1 || (size > limit ? chunk.length : 0);
    if (end > 0) {
      yield Buffer.concat([...pending, chunk.subarray(0, end)]);
      pending = [];
      size = chunk.length - end;
    }
    pending.push(chunk.subarray(end));
  }
  if (size > 0) yield Buffer.concat(pending);
}

/** As Perl counts: a surrogate pair is one. */
const characterCount = (line: string): number => line.length - (line.match(/[\ud800-\udbff]/g)?.length ?? 0);

function firstLines(bytes: Buffer, count: number): Buffer {
  let end = 0;
  for (let i = 0; i < count; i++) end = bytes.indexOf(LINE_FEED, end) + 1;
  return bytes.subarray(0, end);
}

/** Reads up to the last line that ends before `maxLength` characters, not counting line ends, and no further. */
export async function readDiff(
  chunks: AsyncIterable<Buffer>,
  { encoding, maxLength, filter }: DiffReading,
): Promise<Diff> {
  const limit = Math.min(maxLength || LONGEST_DIFF, LONGEST_DIFF);
  const blocks = wholeLines(chunks, (filter ? LONGEST_DIFF : limit) * MAX_BYTES_PER_CHARACTER);
  const read: Buffer[] = [];
  const lines: string[] = [];
  let length = 0;
  const keep = (line: string): boolean => {
    length += characterCount(line);
    if (length < limit) lines.push(line);
    return length < limit;
  };
  async function* eachLine(): AsyncGenerator<string> {
    for await (const block of blocks) yield* decodeLines(block, encoding);
  }

  if (filter) {
    try {
      for await (const line of await filter(eachLine())) if (!keep(line) || lines.length >= LONGEST_DIFF) break;
    } finally {
      // The filter may have stopped reading without saying so.
      await blocks.return(undefined);
    }
  } else {
    for await (const block of blocks) {
      read.push(block);
      if (!decodeLines(block, encoding).every(keep)) break;
    }
  }

  const notice = length < limit ? null : `@@ Diff output truncated at ${limit} characters. @@`;
  const exact = (): Buffer => {
    const bytes = Buffer.concat(read);
    return notice ? Buffer.concat([firstLines(bytes, lines.length), Buffer.from(`\n${notice}\n`)]) : bytes;
  };
  // Subversion also ends a line at a lone CR.
  const shown = lines.some((line) => line.includes('\r')) ? lines.flatMap((line) => line.split('\r')) : lines;
  return { lines: notice ? [...shown, '', notice] : shown, exact: () => (filter ? null : exact()) };
}

/** The diff as a file. Unless it must be converted or was filtered it keeps every byte, so that it applies as a patch. */
export function diffAttachment(
  diff: Diff,
  filename: string,
  type: string,
  { encoding, diffEncoding }: { encoding: string; diffEncoding: string },
): Attachment {
  const isSame = namesUtf8(encoding) ? namesUtf8(diffEncoding) : encoding.toLowerCase() === diffEncoding.toLowerCase();
  const exact = isSame ? diff.exact() : null;
  const { content, charset } = exact
    ? { content: exact, charset: isUtf8(exact) ? 'UTF-8' : namesUtf8(encoding) ? null : encoding }
    : encodeText([...diff.lines, ''].join('\n'), encoding);
  return { filename, content, contentType: charset ? `${type}; charset=${charset}` : type };
}

// Reads a diff as text, and stops at the length allowed.
import { isAscii, isUtf8 } from 'node:buffer';
import { decodeText, encodeText, keepsAscii, namesUtf8 } from './encodings';
import type { Attachment } from './mail/message';
import { piecesOf } from './pieces';

/** A mail is made in memory, and no server would take a longer one. Line ends count towards this. */
export const LONGEST_DIFF = 32_000_000;
const MAX_BYTES_PER_CHARACTER = 4;
const FILTERED_BLOCK_LENGTH = 65_536;
const LINE_FEED = 0x0a;
const ESCAPE = 0x1b;

/** Subversion writes these in UTF-8, whatever the files' encoding. */
const HEADER_LINE =
  /^(?:(?:Modified|Added|Deleted|Copied|Index|Property changes on): |(?:---|\+\+\+) [^\t]*\t.*\((?:rev|nonexistent|working))/;

/** How to read a diff. */
export interface DiffReading {
  encoding: string;
  maxLength?: number;
  filter?: (lines: AsyncIterable<string>) => Promise<AsyncIterable<string>>;
}

/** The last line of a diff that was cut off. */
export const cutNotice = (limit: number): string => `@@ Diff output truncated at ${limit} characters. @@`;

/** The type of an attached diff, with its charset if that is known. */
export function diffType(type: string, content: Buffer, encoding: string): string {
  if (isUtf8(content)) return `${type}; charset=UTF-8`;
  return namesUtf8(encoding) ? type : `${type}; charset=${encoding}`;
}

function decodeLines(block: Buffer, encoding: string): string[] {
  const isPlain =
    !block.includes(0) &&
    (namesUtf8(encoding) ? isUtf8(block) : isAscii(block) && !block.includes(ESCAPE) && keepsAscii(encoding));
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
export async function* wholeLines(chunks: AsyncIterable<Buffer>, limit = LONGEST_DIFF): AsyncGenerator<Buffer> {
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

/** A filter's lines, many at a time. It ends a batch as soon as there may be `limit` characters in all. */
async function* inBatches(lines: AsyncIterable<string>, limit: number): AsyncGenerator<string[]> {
  let batch: string[] = [];
  let size = 0;
  let total = 0;
  for await (const line of lines) {
    batch.push(line);
    size += line.length + 1;
    total += characterCount(line);
    if (size < FILTERED_BLOCK_LENGTH && total < limit) continue;
    yield batch;
    batch = [];
    size = 0;
  }
  yield batch;
}

/** As Perl counts: a surrogate pair is one. */
function characterCount(line: string): number {
  let count = line.length;
  if (/[\ud800-\udbff]/.test(line))
    for (let i = 0; i < line.length; i++) if ((line.charCodeAt(i) & 0xfc00) === 0xd800) count--;
  return count;
}

function firstLines(bytes: Buffer, count: number): Buffer {
  let end = 0;
  for (let i = 0; i < count; i++) end = bytes.indexOf(LINE_FEED, end) + 1;
  return bytes.subarray(0, end);
}

/**
 * A diff up to the last line that ends before `maxLength` characters, not counting line ends. The work starts at once,
 * and its text can be used as it comes. Readers take turns, and each gets it all.
 *
 * It is kept in blocks of many lines, since a string for each short line would take ten times the memory.
 */
export class Diff {
  readonly #limit: number;
  readonly #source: AsyncGenerator<string, void>;
  #next: Promise<IteratorResult<string, void>>;
  readonly #blocks: string[] = [];
  readonly #bytes: Buffer[] = [];
  #lineCount = 0;
  #length = 0;
  /** The limit that it has reached. */
  #cutAt: number | null = null;

  constructor(
    chunks: AsyncIterable<Buffer>,
    private readonly reading: DiffReading,
  ) {
    this.#limit = Math.min(reading.maxLength || LONGEST_DIFF, LONGEST_DIFF);
    this.#source = this.#read(chunks);
    this.#next = this.#pull();
  }

  /** Whole lines, each with a line feed. If the diff was cut off, the last two say so. */
  async *blocks(): AsyncGenerator<string> {
    yield* this.#blocks;
    for (let next = await this.#next; !next.done; next = await this.#next) {
      this.#blocks.push(next.value);
      this.#next = this.#pull();
      yield next.value;
    }
  }

  async text(): Promise<string> {
    let text = '';
    for await (const block of this.blocks()) text += block;
    return text;
  }

  /** As a file. Unless it must be converted or was filtered it keeps every byte, so that it applies as a patch. */
  async attachment(filename: string, type: string, encoding: string): Promise<Attachment> {
    const text = await this.text();
    const { encoding: own, filter } = this.reading;
    const isSame = namesUtf8(encoding) ? namesUtf8(own) : encoding.toLowerCase() === own.toLowerCase();
    if (isSame && !filter) {
      const content = this.#exactBytes();
      return { filename, content, contentType: diffType(type, content, encoding) };
    }
    const { content, charset } = encodeText(text, encoding);
    return { filename, content, contentType: `${type}; charset=${charset}` };
  }

  /** Stops the work, if any is left. */
  close(): void {
    this.#source.return().catch(() => {});
  }

  #exactBytes(): Buffer {
    const bytes = Buffer.concat(this.#bytes);
    if (this.#cutAt === null) return bytes;
    return Buffer.concat([firstLines(bytes, this.#lineCount), Buffer.from(`\n${cutNotice(this.#cutAt)}\n`)]);
  }

  #pull(): Promise<IteratorResult<string, void>> {
    const next = this.#source.next();
    // A failure is for the reader, who may not be there yet.
    next.catch(() => {});
    return next;
  }

  /** Those of the next lines that fit. */
  #keep(lines: string[]): string {
    const kept: string[] = [];
    for (const line of lines) {
      this.#length += characterCount(line);
      if (this.#length >= this.#limit) this.#cutAt = this.#limit;
      else if (this.#length + this.#lineCount >= LONGEST_DIFF) this.#cutAt = LONGEST_DIFF;
      if (this.#cutAt !== null) break;
      this.#lineCount++;
      // Subversion also ends a line at a lone CR.
      kept.push(
        line.includes('\r') ? Array.from(piecesOf(line), (piece) => piece.split('\r').join('\n')).join('') : line,
      );
    }
    return kept.length > 0 ? `${kept.join('\n')}\n` : '';
  }

  async *#read(chunks: AsyncIterable<Buffer>): AsyncGenerator<string, void> {
    const { encoding, filter } = this.reading;
    const longestLine = filter ? LONGEST_DIFF : Math.min(this.#limit * MAX_BYTES_PER_CHARACTER, LONGEST_DIFF);
    const blocks = wholeLines(chunks, longestLine);
    async function* eachLine(): AsyncGenerator<string> {
      for await (const block of blocks) for (const line of decodeLines(block, encoding)) yield line;
    }
    try {
      for await (const piece of filter ? inBatches(await filter(eachLine()), this.#limit) : blocks) {
        if (Array.isArray(piece)) yield this.#keep(piece);
        else if (piece.length > longestLine && !piece.includes(LINE_FEED)) this.#cutAt = this.#limit;
        else {
          this.#bytes.push(piece);
          yield this.#keep(decodeLines(piece, encoding));
        }
        if (this.#cutAt !== null) break;
      }
    } finally {
      // A filter may have stopped reading without saying so.
      await blocks.return(undefined);
    }
    if (this.#cutAt !== null) yield `\n${cutNotice(this.#cutAt)}\n`;
  }
}

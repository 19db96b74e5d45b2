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

/**
 * A diff up to the last line that ends before `maxLength` characters, not counting line ends. The work starts at once,
 * and its lines can be used as they come. Readers take turns, and each gets them all.
 */
export class Diff {
  readonly #limit: number;
  readonly #source: AsyncGenerator<string[], void>;
  #next: Promise<IteratorResult<string[], void>>;
  readonly #batches: string[][] = [];
  readonly #bytes: Buffer[] = [];
  #lineCount = 0;
  #length = 0;

  constructor(
    chunks: AsyncIterable<Buffer>,
    private readonly reading: DiffReading,
  ) {
    this.#limit = Math.min(reading.maxLength || LONGEST_DIFF, LONGEST_DIFF);
    this.#source = this.#read(chunks);
    this.#next = this.#pull();
  }

  /** The lines, without their ends. If the diff was cut off, the last two say so. */
  async *batches(): AsyncGenerator<string[]> {
    yield* this.#batches;
    for (let next = await this.#next; !next.done; next = await this.#next) {
      this.#batches.push(next.value);
      this.#next = this.#pull();
      yield next.value;
    }
  }

  async lines(): Promise<string[]> {
    const all: string[] = [];
    for await (const batch of this.batches()) for (const line of batch) all.push(line);
    return all;
  }

  /** As a file. Unless it must be converted or was filtered it keeps every byte, so that it applies as a patch. */
  async attachment(filename: string, type: string, encoding: string): Promise<Attachment> {
    const lines = await this.lines();
    const { encoding: own, filter } = this.reading;
    const isSame = namesUtf8(encoding) ? namesUtf8(own) : encoding.toLowerCase() === own.toLowerCase();
    const exact = isSame && !filter ? this.#exactBytes() : null;
    const { content, charset } = exact
      ? { content: exact, charset: isUtf8(exact) ? 'UTF-8' : namesUtf8(encoding) ? null : encoding }
      : encodeText([...lines, ''].join('\n'), encoding);
    return { filename, content, contentType: charset ? `${type}; charset=${charset}` : type };
  }

  /** Stops the work, if any is left. */
  close(): void {
    this.#source.return().catch(() => {});
  }

  get #isCut(): boolean {
    return this.#length >= this.#limit || this.#lineCount >= LONGEST_DIFF;
  }

  get #notice(): string {
    return `@@ Diff output truncated at ${this.#limit} characters. @@`;
  }

  #exactBytes(): Buffer {
    const bytes = Buffer.concat(this.#bytes);
    if (!this.#isCut) return bytes;
    return Buffer.concat([firstLines(bytes, this.#lineCount), Buffer.from(`\n${this.#notice}\n`)]);
  }

  #pull(): Promise<IteratorResult<string[], void>> {
    const next = this.#source.next();
    // A failure is for the reader, who may not be there yet.
    next.catch(() => {});
    return next;
  }

  /** Those of the next lines that fit. */
  #keep(lines: string[]): string[] {
    const kept: string[] = [];
    for (const line of lines) {
      this.#length += characterCount(line);
      if (this.#isCut) break;
      this.#lineCount++;
      // Subversion also ends a line at a lone CR.
      if (line.includes('\r')) for (const part of line.split('\r')) kept.push(part);
      else kept.push(line);
    }
    return kept;
  }

  async *#read(chunks: AsyncIterable<Buffer>): AsyncGenerator<string[], void> {
    const { encoding, filter } = this.reading;
    const blocks = wholeLines(chunks, (filter ? LONGEST_DIFF : this.#limit) * MAX_BYTES_PER_CHARACTER);
    async function* eachLine(): AsyncGenerator<string> {
      for await (const block of blocks) yield* decodeLines(block, encoding);
    }
    try {
      for await (const piece of filter ? await filter(eachLine()) : blocks) {
        if (typeof piece !== 'string') this.#bytes.push(piece);
        yield this.#keep(typeof piece === 'string' ? [piece] : decodeLines(piece, encoding));
        if (this.#isCut) break;
      }
    } finally {
      // A filter may have stopped reading without saying so.
      await blocks.return(undefined);
    }
    if (this.#isCut) yield ['', this.#notice];
  }
}

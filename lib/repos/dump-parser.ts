import { Readable } from 'node:stream';
import { addonFor } from '../core/addon';
import { decode } from '../core/decode';
import { Input } from '../core/input';
import { readOptions } from '../core/options';
import { BatchReader } from '../core/results';
import { AbortError } from '../errors';
import type { AbortOptions, Content } from '../types';
import type { DumpNode, DumpRecord } from './dump-records';
import { abortSchema } from './root-options';

/** What native/repos/dump_parser.cc emits. A number is the length of a piece of content, and zero its end. */
type Item = Exclude<DumpRecord, DumpNode> | (Omit<DumpNode, 'content'> & { content: boolean }) | number;

/** Takes the records and the bytes of the batches apart again. One read may be under way at a time. */
class Output {
  readonly #reader: BatchReader;
  /** The next is last. */
  #items: Item[] = [];
  readonly #bytes: Buffer[] = [];
  /** What is left of the current piece of content. */
  #owed = 0;

  constructor(reader: BatchReader) {
    this.#reader = reader;
  }

  async item(): Promise<Item | undefined> {
    while (this.#items.length === 0) if (!(await this.#fill())) break;
    return this.#items.pop();
  }

  /** The next bytes of the current node's content, or `null` at its end. */
  async content(): Promise<Buffer | null> {
    this.#owed ||= ((await this.item()) as number | undefined) ?? 0;
    if (this.#owed === 0) return null;
    while (this.#bytes.length === 0) if (!(await this.#fill())) return null;
    const bytes = this.#bytes.shift() as Buffer;
    if (bytes.length > this.#owed) this.#bytes.unshift(bytes.subarray(this.#owed));
    const piece = bytes.subarray(0, this.#owed);
    this.#owed -= piece.length;
    // A copy, so that a small file that is kept does not keep its whole batch.
    return Buffer.from(piece);
  }

  async #fill(): Promise<boolean> {
    const batch = await this.#reader.read();
    if (batch?.records) this.#items = decode<Item[]>(batch.records).reverse().concat(this.#items);
    if (batch?.bytes?.length) this.#bytes.push(batch.bytes);
    return batch !== undefined;
  }
}

/** The stream of one node's content. */
class NodeContent {
  readonly stream: Readable;
  readonly #output: Output;
  readonly #path: string;
  #reading: Promise<void> | undefined;
  #ended = false;

  constructor(output: Output, path: string) {
    this.#output = output;
    this.#path = path;
    this.stream = new Readable({
      read: () => {
        this.#reading = this.#next().then(
          (piece) => void this.stream.push(piece),
          // The iterator throws it too, so it need not be heard here.
          (error) => void this.stream.on('error', () => {}).destroy(error),
        );
      },
    });
  }

  /** Ends the stream, in such a way that a part of the content cannot pass for all of it. */
  drop(): void {
    if (this.#ended || this.stream.destroyed) return;
    // `pipe` would only stall, so there the error is left to be heard.
    if (this.stream.listenerCount('data') === 0) this.stream.on('error', () => {});
    this.stream.destroy(new Error(`The content of '${this.#path}' was dropped. Read it before the next record.`));
  }

  /** Moves past what has not been read. */
  async skip(): Promise<void> {
    this.drop();
    await this.#reading;
    while (!this.#ended) await this.#next();
  }

  async #next(): Promise<Buffer | null> {
    const piece = await this.#output.content();
    this.#ended = piece === null;
    return piece;
  }
}

/**
 * Reads a dump, a record at a time and in bounded memory, with libsvn's parser. It needs no repository. Leaving the
 * loop stops the work, and closes the stream.
 *
 * @example
 * for await (const record of parseDump(createReadStream('backup.dump'))) {
 *   if (record.type === 'node' && record.content) console.log(record.path, (await buffer(record.content)).length);
 * }
 */
export function parseDump(content: Content, options?: AbortOptions): AsyncGenerator<DumpRecord, void> {
  const { signal } = readOptions(options, abortSchema);
  return recordsOf(new Input(content, 'content'), signal);
}

async function* recordsOf(input: Input, signal: AbortSignal | undefined): AsyncGenerator<DumpRecord, void> {
  const callbacks = { read: () => input.read() };
  const reader = new BatchReader({ addon: addonFor('repos'), operation: 'parseDump', args: {}, signal, callbacks });
  const output = new Output(reader);
  let current: NodeContent | undefined;
  try {
    for (let item = await output.item(); typeof item === 'object'; item = await output.item()) {
      if (signal?.aborted) throw new AbortError(signal.reason);
      current = item.type === 'node' && item.content ? new NodeContent(output, item.path) : undefined;
      yield item.type === 'node' ? Object.assign(item, { content: current?.stream ?? null }) : item;
      await current?.skip();
    }
  } finally {
    current?.drop();
    await reader.close();
    input.close();
  }
}

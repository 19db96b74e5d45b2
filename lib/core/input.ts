import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import * as check from './checks';

const CHUNK_SIZE = 1024 * 1024;

/** Read a second time, as when a commit is tried again, these would pass for an empty file. */
const spent = new WeakSet<object>();

function claim(source: object, name: string): void {
  const isOver = source instanceof Readable && !source.errored && (source.readableEnded || source.destroyed);
  if (isOver || spent.has(source))
    throw new TypeError(`${name} is a stream that has already been used. Make a new one.`);
  if ('next' in source || 'pipe' in source || 'getReader' in source) spent.add(source);
}

function chunkOf(value: unknown, name: string): Buffer {
  if (isUint8Array(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return Buffer.from(check.bytes(value, name));
}

/** Feeds the caller's `Content` to the native stream that `call.input` makes. */
export class Input {
  readonly #name: string;
  readonly #source: AsyncIterable<unknown> | undefined;
  #iterator: AsyncIterator<unknown> | undefined;
  #rest: Buffer = Buffer.alloc(0);

  constructor(content: unknown, name: string) {
    this.#name = name;
    if (typeof content === 'string' || isUint8Array(content)) {
      this.#rest = Buffer.from(check.bytes(content, name));
    } else if (typeof (content as AsyncIterable<unknown> | null)?.[Symbol.asyncIterator] === 'function') {
      claim(content as object, name);
      this.#source = content as AsyncIterable<unknown>;
      // A stream may fail before its turn, which unheard would end the process. Reading it reports the error.
      if (content instanceof Readable) content.on('error', () => {});
    } else {
      check.refuse(name, 'a string, a Buffer or a stream', content);
    }
  }

  /** The next bytes, or `null` at the end. */
  async read(): Promise<Buffer | null> {
    while (this.#rest.length === 0) {
      this.#iterator ??= this.#source?.[Symbol.asyncIterator]();
      const next = await this.#iterator?.next();
      if (!next || next.done) return null;
      this.#rest = chunkOf(next.value, `A chunk of ${this.#name}`);
    }
    const chunk = this.#rest.subarray(0, CHUNK_SIZE);
    this.#rest = this.#rest.subarray(chunk.length);
    return chunk;
  }

  /** Lets go of a stream that was not read to its end, as `pipeline` would. */
  close(): void {
    if (this.#source instanceof Readable) this.#source.destroy();
    // The call already has its outcome, which a failure to close must not replace.
    else (async () => this.#iterator?.return?.())().catch(() => {});
  }
}

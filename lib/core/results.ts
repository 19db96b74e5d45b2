// The shapes in which a request's output reaches the caller. Twins such as `log` and `iterLog` differ only here.
import { Readable } from 'node:stream';
import { AbortError, SvnError } from '../errors';
import type { EncodingOptions } from '../types';
import type { Batch } from './addon';
import { Call, type Request } from './call';
import { encoded, sizeLimit, tooLarge } from './contents';
import { decode } from './decode';

/** Runs a request, and gives what the operation passed to `call.setResult`. */
export function run<Result = void>(request: Request): Promise<Result> {
  return new Call(request).run() as Promise<Result>;
}

/** Runs a request that has no result. */
export async function perform(request: Request): Promise<void> {
  await run(request);
}

/** Gives all the records that the operation passed to `call.emit`. */
export async function collect<Item>(request: Request): Promise<Item[]> {
  const items: Item[] = [];
  const take = ({ records }: Batch): undefined => {
    if (records) for (const item of decode<Item[]>(records)) items.push(item);
  };
  try {
    await new Call(request, { take }).run();
  } catch (error) {
    // After a partial failure, the records are the result.
    if (error instanceof SvnError && error.result === null) error.result = items;
    throw error;
  }
  return items;
}

/** Content that has grown past this is worth asking about. */
const LARGE = 64 * 2 ** 20;

/**
 * Gives all that the operation wrote, with its result. `twin` names the call to use for too much content.
 * `expectedSize` is asked once the content is large, so that one which cannot fit fails early.
 */
export async function readAll<Result = null>(
  request: Request,
  encoding: EncodingOptions['encoding'],
  twin: string,
  expectedSize?: () => Promise<number>,
): Promise<{ content: Buffer | string; result: Result }> {
  const chunks: Buffer[] = [];
  let size = 0;
  const refuseOver = (length: number): void => {
    if (length > sizeLimit(encoding)) throw tooLarge(encoding, twin);
  };
  const take = ({ bytes }: Batch): Promise<void> | undefined => {
    if (!bytes) return undefined;
    const wasSmall = size < LARGE;
    size += bytes.length;
    refuseOver(size);
    chunks.push(bytes);
    return wasSmall && size >= LARGE ? expectedSize?.().then(refuseOver, () => {}) : undefined;
  };
  const retract = (): void => {
    chunks.length = size = 0;
  };
  const result = (await new Call(
    { ...request, callbacks: { retract, ...request.callbacks } },
    { take },
  ).run()) as Result;
  return { content: encoded(chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks), encoding), result };
}

/** A call whose batches are read one at a time. It starts at the first read. */
export class BatchReader {
  readonly #request: Request;
  readonly #batches: Batch[] = [];
  #call: Call | undefined;
  #ended: Promise<void> | undefined;
  #end: { failed: boolean; error?: unknown } | undefined;
  #readingAhead = false;
  #wakeReader: (() => void) | undefined;
  #wakeWorker: (() => void) | undefined;

  constructor(request: Request) {
    this.#request = request;
  }

  /** The next batch, or nothing at the end. */
  async read(): Promise<Batch | undefined> {
    this.#ended ??= this.#start();
    while (this.#batches.length === 0 && !this.#end) {
      this.#wakeWorker?.();
      await new Promise<void>((resolve) => {
        this.#wakeReader = resolve;
      });
    }
    if (this.#batches.length === 0 && this.#end?.failed) throw this.#end.error;
    return this.#batches.shift();
  }

  /** Cancels what is left of the call. */
  async close(): Promise<void> {
    if (!this.#end) this.#call?.stop(new Error('The reader has left'));
    await this.#ended;
  }

  async #start(): Promise<void> {
    this.#call = new Call(this.#request, {
      take: (batch) => {
        this.#batches.push(batch);
        this.#wakeReader?.();
        if (this.#readingAhead || batch.ending) return undefined;
        return new Promise((resolve) => {
          this.#wakeWorker = resolve;
        });
      },
      readAhead: () => {
        this.#readingAhead = true;
        this.#wakeWorker?.();
      },
    });
    this.#end = await this.#call.run().then(
      () => ({ failed: false }),
      (error) => ({ failed: true, error }),
    );
    this.#wakeReader?.();
  }
}

/** Yields the records as they come. The call starts at the first `next`; leaving the loop cancels it. */
export async function* iterate<Item>(request: Request): AsyncGenerator<Item, void, undefined> {
  const reader = new BatchReader(request);
  try {
    for (let batch = await reader.read(); batch; batch = await reader.read()) {
      for (const item of batch.records ? decode<Item[]>(batch.records) : []) {
        if (request.signal?.aborted) throw new AbortError(request.signal.reason);
        yield item;
      }
    }
  } finally {
    await reader.close();
  }
}

/** Streams what the operation writes. The call starts at the first read; destroying the stream cancels it. */
export function stream(request: Request, encoding?: EncodingOptions['encoding']): Readable {
  const reader = new BatchReader(request);
  return new Readable({
    encoding: encoding === 'buffer' ? undefined : (encoding ?? undefined),
    read() {
      reader.read().then(
        (batch) => this.push(batch ? batch.bytes : null),
        (error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      reader.close().then(() => done(error));
    },
  });
}

// Text deltas apart from any session. libsvn does the work a window at a time, and the streams stay here.
import { createHash } from 'node:crypto';
import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { addonFor } from '../core/addon';
import * as check from '../core/checks';
import { sizeLimit, tooLarge } from '../core/contents';
import type { DeltaWindow } from '../core/delta-window';
import { Input } from '../core/input';
import { readOptions, type Schema } from '../core/options';
import { onAbort } from '../core/signals';
import { callSync } from '../core/sync';
import { AbortError } from '../errors';
import type { AbortOptions, Content } from '../types';
import { attachData, type DeltaEvent } from './events';
import { checkedWindows, type PackedWindow, WINDOW_SIZE } from './windows';

/** The windows of one delta, in order. */
export type DeltaWindows = AsyncIterable<DeltaWindow> | Iterable<DeltaWindow>;

/** The options of `applyTextDelta`. */
export interface ApplyTextDeltaOptions extends AbortOptions {
  /** Takes the text as it is made, in place of `content`. It is ended, or on a failure destroyed. */
  output?: Writable;
}

/** The options of `encodeSvndiff`. */
export interface SvndiffOptions extends AbortOptions {
  /** 0, the default, is not compressed; 1 uses zlib, and 2 LZ4. */
  version?: 0 | 1 | 2;
  /** For version 1: from 0 to 9, 5 by default. */
  compressionLevel?: number;
}

const atMost =
  (limit: number): check.Check<number> =>
  (value, name) =>
    check.count(value, name) <= limit ? (value as number) : check.refuse(name, `from 0 to ${limit}`, value);

const abortSchema = { signal: check.signal } satisfies Schema<AbortOptions>;
const applySchema = {
  ...abortSchema,
  output: (value, name) => (value instanceof Writable ? value : check.refuse(name, 'a Writable', value)),
} satisfies Schema<ApplyTextDeltaOptions>;
const svndiffSchema = {
  ...abortSchema,
  version: atMost(2),
  compressionLevel: atMost(9),
} satisfies Schema<SvndiffOptions>;

const SVNDIFF_HEADER_LENGTH = 4;
/** A small piece of compressed svndiff may hold many windows. */
const SVNDIFF_PIECE = 16 * 1024;
const WINDOWS_PER_TURN = 4;
const NOTHING = Buffer.alloc(0);

/** Waits for `wait`, which may be for a stream that has stalled, unless `signal` is aborted first. */
function unlessAborted<T>(wait: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return wait;
  return new Promise((resolve, reject) => {
    const unsubscribe = onAbort(signal, () => reject(new AbortError(signal.reason)));
    wait.then(resolve, reject).finally(unsubscribe);
  });
}

/** Yields what `steps` does, lets the event loop turn now and then, and closes the `inputs` at the end. */
async function* paced<T>(
  steps: AsyncGenerator<T, void>,
  signal: AbortSignal | undefined,
  ...inputs: ByteReader[]
): AsyncGenerator<T, void> {
  try {
    for (let count = 1; ; count++) {
      if (signal?.aborted) throw new AbortError(signal.reason);
      const next = await unlessAborted(steps.next(), signal);
      if (next.done) return;
      yield next.value;
      if (count % WINDOWS_PER_TURN === 0) await setImmediate();
    }
  } finally {
    for (const input of inputs) input.close();
    // After an abort this waits behind the step that has stalled.
    const closed = steps.return().catch(() => {});
    if (!signal?.aborted) await closed;
  }
}

/** Reads `Content` in pieces of a chosen length. */
class ByteReader {
  readonly #input: Input;
  #rest: Buffer = NOTHING;

  constructor(content: unknown, name: string) {
    this.#input = new Input(content, name);
  }

  /** From one to `length` bytes, or none at the end. */
  async some(length: number): Promise<Buffer> {
    if (this.#rest.length === 0) this.#rest = (await this.#input.read()) ?? NOTHING;
    const piece = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(piece.length);
    return piece;
  }

  /** `length` bytes, or fewer at the end. They are copied at once, since a source may reuse its buffer. */
  async exactly(length: number): Promise<Buffer> {
    const result = Buffer.allocUnsafe(length);
    let filled = 0;
    while (filled < length) {
      const piece = await this.some(length - filled);
      if (piece.length === 0) break;
      filled += piece.copy(result, filled);
    }
    return result.subarray(0, filled);
  }

  close(): void {
    this.#input.close();
  }
}

function windowsFrom(operation: string, args: object): DeltaWindow[] {
  const { records, bytes } = callSync<null, DeltaEvent>(operation, args);
  attachData(records, bytes);
  return records.flatMap((event) => (event.type === 'window' ? [event.window] : []));
}

async function* makeWindows(source: ByteReader, target: ByteReader): AsyncGenerator<DeltaWindow, void> {
  for (let sourceOffset = 0; ; ) {
    const views = { target: await target.exactly(WINDOW_SIZE), source: NOTHING as Buffer };
    if (views.target.length === 0) return;
    views.source = await source.exactly(WINDOW_SIZE);
    for (const window of windowsFrom('makeWindow', views)) yield { ...window, sourceOffset };
    sourceOffset += views.source.length;
  }
}

/**
 * The windows that turn `source` into `target`. For a new file, the source is `''`. Streams are read as the windows
 * are, and destroyed at the end.
 *
 * @example
 * await file.applyTextDelta(textDelta('', createReadStream('logo.png')));
 */
export function textDelta(source: Content, target: Content, options?: AbortOptions): AsyncGenerator<DeltaWindow, void> {
  const { signal } = readOptions(options, abortSchema);
  const inputs = [new ByteReader(source, 'source'), new ByteReader(target, 'target')] as const;
  return paced(makeWindows(...inputs), signal, ...inputs);
}

async function* applyWindows(base: ByteReader, windows: AsyncIterable<PackedWindow>): AsyncGenerator<Buffer, void> {
  let source: Buffer = NOTHING;
  let start = 0;
  for await (const window of windows) {
    source = source.subarray(window.sourceOffset - start);
    start = window.sourceOffset;
    const missing = window.sourceLength - source.length;
    if (missing > 0) source = Buffer.concat([source, await base.exactly(missing)]);
    yield callSync('applyWindow', { window, source }).bytes;
  }
}

/**
 * Applies a delta to the text that it was made from, and gives the new text and its MD5 in hexadecimal. With
 * `output`, the text goes there as it is made, so that it may have any size.
 *
 * @example
 * const { checksum } = await applyTextDelta(createReadStream('old'), windows, { output: createWriteStream('new') });
 */
export function applyTextDelta(
  base: Content,
  windows: DeltaWindows,
  options?: ApplyTextDeltaOptions & { output?: undefined },
): Promise<{ content: Buffer; checksum: string }>;
export function applyTextDelta(
  base: Content,
  windows: DeltaWindows,
  options?: ApplyTextDeltaOptions,
): Promise<{ checksum: string }>;
export async function applyTextDelta(
  base: Content,
  windows: DeltaWindows,
  options?: ApplyTextDeltaOptions,
): Promise<{ content?: Buffer; checksum: string }> {
  const reader = new ByteReader(base, 'base');
  const { signal, output } = readOptions(options, applySchema);
  const pieces = paced(applyWindows(reader, checkedWindows(windows, 'windows')), signal, reader);
  const md5 = createHash('md5');
  if (output) {
    const hashed = async function* (): AsyncGenerator<Buffer> {
      for await (const piece of pieces) {
        md5.update(piece);
        yield piece;
      }
    };
    await unlessAborted(pipeline(hashed(), output, { signal }), signal).finally(() => reader.close());
    return { checksum: md5.digest('hex') };
  }
  const all: Buffer[] = [];
  let size = 0;
  for await (const piece of pieces) {
    size += piece.length;
    if (size > sizeLimit(null)) throw tooLarge(null, "applyTextDelta's output option");
    md5.update(piece);
    all.push(piece);
  }
  return { content: all.length === 1 ? (all[0] as Buffer) : Buffer.concat(all), checksum: md5.digest('hex') };
}

async function* encodeWindows(windows: AsyncIterable<PackedWindow>, format: object): AsyncGenerator<Buffer, void> {
  yield callSync('encodeWindow', format).bytes;
  for await (const window of windows) {
    yield callSync('encodeWindow', { ...format, window }).bytes.subarray(SVNDIFF_HEADER_LENGTH);
  }
}

/** A delta in svndiff, the format of Subversion's protocols and dump files, as chunks of bytes. */
export function encodeSvndiff(windows: DeltaWindows, options?: SvndiffOptions): AsyncGenerator<Buffer, void> {
  const { signal, ...format } = readOptions(options, svndiffSchema);
  return paced(encodeWindows(checkedWindows(windows, 'windows'), { version: 0, ...format }), signal);
}

async function* parseWindows(svndiff: ByteReader): AsyncGenerator<DeltaWindow, void> {
  const parser = callSync('createSvndiffParser').handle;
  try {
    for (let bytes = await svndiff.some(SVNDIFF_PIECE); bytes.length > 0; bytes = await svndiff.some(SVNDIFF_PIECE)) {
      yield* windowsFrom('feedSvndiffParser', { parser, bytes });
    }
    callSync('feedSvndiffParser', { parser });
  } finally {
    addonFor().release(parser);
  }
}

/**
 * The windows in svndiff of any version. Data that is malformed, or ends inside a window, is an `SvnError`. The
 * format has no checksum and no end mark, so compare the MD5 of the result to be sure of it.
 */
export function parseSvndiff(svndiff: Content, options?: AbortOptions): AsyncGenerator<DeltaWindow, void> {
  const { signal } = readOptions(options, abortSchema);
  const reader = new ByteReader(svndiff, 'svndiff');
  return paced(parseWindows(reader), signal, reader);
}

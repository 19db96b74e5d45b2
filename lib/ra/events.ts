// What native/ra emits while the repository drives an edit or sends deltas.
import type { Batch } from '../core/addon';
import { decode } from '../core/decode';
import type { DeltaWindow } from '../core/delta-window';
import { AbortError } from '../errors';
import type { Props, PropValue } from '../types';

/** One revision of a file. */
export interface FileRevision {
  /** From the repository root, with a leading slash. */
  path: string;
  revision: number;
  revprops: Props;
  /** All the file's properties. */
  props: Props;
  /** How they differ from those of the item before; `null` for one that was deleted. */
  propChanges: Record<string, PropValue | null>;
  /** Whether the text differs from that of the item before. True for the first. */
  textModified: boolean;
  /** With `includeMergedRevisions`: whether the revision came by a merge. */
  resultOfMerge: boolean;
}

/** An event of an edit. `node` is the directory or file that it is for, and `child` the one that it opens. */
export type EditEvent =
  | { type: 'setTargetRevision'; revision: number }
  | { type: 'openRoot'; child: number; revision: number | null }
  | {
      type: 'addDirectory' | 'addFile';
      node: number;
      child: number;
      path: string;
      copyFrom: { path: string; revision: number } | null;
    }
  | { type: 'openDirectory' | 'openFile'; node: number; child: number; path: string; revision: number | null }
  | { type: 'deleteEntry'; node: number; path: string; revision: number | null }
  | { type: 'absentDirectory' | 'absentFile'; node: number; path: string }
  | { type: 'changeProp'; node: number; name: string; value: PropValue | null }
  | { type: 'applyTextDelta' | 'closeFile'; node: number; checksum: string | null }
  | { type: 'closeDirectory'; node: number }
  | { type: 'closeEdit' };

/** A window's `newData` comes before it as `dataLength` bytes of content. */
export type DeltaEvent =
  { type: 'window'; node: number; window: DeltaWindow; dataLength: number } | { type: 'endOfDelta'; node: number };

/** Any event. */
export type Event =
  | EditEvent
  | DeltaEvent
  | { type: 'revision'; revision: number; revprops: Props }
  | { type: 'endOfRange' }
  | ({ type: 'fileRevision' } & Omit<FileRevision, 'props'>);

/** Gives the windows among `events` their data from `bytes`, and returns the bytes that are left. */
export function attachData(events: Event[], bytes: Buffer): Buffer {
  let used = 0;
  for (const event of events) {
    if (event.type !== 'window') continue;
    event.window.newData = bytes.subarray(used, used + event.dataLength);
    used += event.dataLength;
  }
  return bytes.subarray(used);
}

/** The events of one call, in order. */
export class Events {
  readonly #read: () => Promise<Batch | undefined>;
  readonly #signal: AbortSignal | undefined;
  /** The next one is last. */
  #ready: Event[] = [];
  #bytes: Buffer = Buffer.alloc(0);

  constructor(read: () => Promise<Batch | undefined>, signal: AbortSignal | undefined) {
    this.#read = read;
    this.#signal = signal;
  }

  /** The next event if it is at hand, which spares a turn of the microtask queue. */
  poll(): Event | undefined {
    if (this.#signal?.aborted) throw new AbortError(this.#signal.reason);
    return this.#ready.pop();
  }

  /** The next event, or nothing at the end. */
  async next(): Promise<Event | undefined> {
    while (this.#ready.length === 0) {
      const batch = await this.#read();
      if (!batch) break;
      if (batch.bytes) this.#bytes = this.#bytes.length > 0 ? Buffer.concat([this.#bytes, batch.bytes]) : batch.bytes;
      const events = batch.records ? decode<Event[]>(batch.records) : [];
      this.#bytes = attachData(events, this.#bytes);
      this.#ready = events.reverse();
    }
    return this.poll();
  }

  /** Makes `events` the next ones. */
  putBack(events: Event[]): void {
    for (const event of events.toReversed()) this.#ready.push(event);
  }
}

/** The windows of one file, read from the events as the caller asks for them. */
export class IncomingDelta implements AsyncIterable<DeltaWindow> {
  readonly #events: Events;
  readonly #node: number;
  /** Over HTTP, events for other nodes may come between two windows. They wait for the end of the delta. */
  readonly #others: Event[] = [];
  #reading: Promise<unknown> = Promise.resolve();
  #ended = false;
  #expired = false;

  constructor(events: Events, node: number) {
    this.#events = events;
    this.#node = node;
  }

  [Symbol.asyncIterator](): AsyncIterator<DeltaWindow> {
    const next = (): Promise<IteratorResult<DeltaWindow>> => {
      if (this.#expired) {
        return Promise.reject(new TypeError('These windows were dropped: read them before returning or going on'));
      }
      const result = this.#reading.then(() => this.#read());
      this.#reading = result;
      return result;
    };
    return { next };
  }

  /** Makes a late reader fail, rather than take a part of the delta for all of it. */
  expire(): void {
    this.#expired ||= !this.#ended;
  }

  /** Reads past what the caller has not. */
  async dropRest(): Promise<void> {
    this.expire();
    await this.#reading;
    while (!this.#ended) await this.#read();
  }

  async #read(): Promise<IteratorResult<DeltaWindow>> {
    while (!this.#ended) {
      const event = this.#events.poll() ?? (await this.#events.next());
      const own = event !== undefined && 'node' in event && event.node === this.#node;
      if (own && event.type === 'window') return { done: false, value: event.window };
      if (event && !(own && event.type === 'endOfDelta')) this.#others.push(event);
      this.#ended = !event || (own && (event.type === 'endOfDelta' || event.type === 'closeFile'));
    }
    this.#events.putBack(this.#others.splice(0));
    return { done: true, value: undefined };
  }
}

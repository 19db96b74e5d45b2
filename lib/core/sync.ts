import { type Addon, addonFor, type Handle } from './addon';
import { decode } from './decode';
import { readEnding, resultOf } from './ending';

/** All that a synchronous operation produced. */
export interface SyncOutput<Result, Item> {
  result: Result;
  records: Item[];
  bytes: Buffer;
  handle: Handle;
}

/** Runs an operation on this thread. It must be short, and cannot call back. */
export function callSync<Result = null, Item = never>(
  operation: string,
  args: object = {},
  addon: Addon = addonFor(),
): SyncOutput<Result, Item> {
  const batch = addon.callSync(operation, args);
  return {
    result: resultOf(readEnding(batch.ending as string)) as Result,
    records: batch.records ? decode(batch.records) : [],
    bytes: batch.bytes ?? Buffer.alloc(0),
    handle: batch.handle as Handle,
  };
}

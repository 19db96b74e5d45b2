// Checks the caller's delta windows. libsvn follows their offsets into memory without looking.
import { isUint8Array } from 'node:util/types';
import * as check from '../core/checks';

/** The most that a window may see of the source, or make of the target: libsvn's `SVN_DELTA_WINDOW_SIZE`. */
export const WINDOW_SIZE = 102_400;

/** In the order of `enum svn_delta_action`. */
const ACTIONS = ['source', 'target', 'new'] as const;
const action = check.oneOf(...ACTIONS);

/** A window as native/ra/windows.cc reads it, with three 32-bit numbers for each op. */
export interface PackedWindow {
  sourceOffset: number;
  sourceLength: number;
  targetLength: number;
  ops: Buffer;
  newData: Buffer;
}

function upTo(limit: number, value: unknown, name: string): number {
  const fits = typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= limit;
  return fits ? value : check.refuse(name, `a whole number from 0 to ${limit}`, value);
}

function packOps(ops: unknown, window: Omit<PackedWindow, 'ops'>, name: string): Buffer {
  if (!Array.isArray(ops)) check.refuse(`${name}.ops`, 'an array', ops);
  const count = upTo(window.targetLength, ops.length, `${name}.ops.length`);
  const packed = new Uint32Array(count * 3);
  let made = 0;
  let dataUsed = 0;
  for (let i = 0; i < count; i++) {
    const at = `${name}.ops[${i}]`;
    const op = check.record(ops[i], at);
    const kind = action(op.action, `${at}.action`);
    const offset = upTo(WINDOW_SIZE, op.offset, `${at}.offset`);
    const length = upTo(WINDOW_SIZE, op.length, `${at}.length`);
    if (length === 0) throw new TypeError(`${at}.length must not be 0`);
    if (kind === 'source' && offset + length > window.sourceLength) {
      throw new TypeError(`${at} reads past the window's sourceLength`);
    }
    if (kind === 'target' && offset >= made)
      throw new TypeError(`${at} reads a part of the target that is not yet made`);
    if (kind === 'new') {
      if (offset !== dataUsed) throw new TypeError(`${at}.offset must be ${dataUsed}: newData is used once, in order`);
      dataUsed += length;
    }
    made += length;
    packed[i * 3] = ACTIONS.indexOf(kind);
    packed[i * 3 + 1] = offset;
    packed[i * 3 + 2] = length;
  }
  if (made !== window.targetLength) {
    throw new TypeError(`${name}.ops make ${made} bytes, but its targetLength is ${window.targetLength}`);
  }
  if (dataUsed !== window.newData.length) {
    throw new TypeError(`${name}.ops use ${dataUsed} bytes of newData, which has ${window.newData.length}`);
  }
  return Buffer.from(packed.buffer);
}

function pack(value: unknown, name: string): PackedWindow {
  const { sourceOffset, sourceLength, targetLength, ops, newData } = check.record(value, name);
  if (!isUint8Array(newData)) check.refuse(`${name}.newData`, 'a Buffer', newData);
  const window = {
    sourceOffset: upTo(Number.MAX_SAFE_INTEGER, sourceOffset, `${name}.sourceOffset`),
    sourceLength: upTo(WINDOW_SIZE, sourceLength, `${name}.sourceLength`),
    targetLength: upTo(WINDOW_SIZE, targetLength, `${name}.targetLength`),
    newData: Buffer.from(newData),
  };
  return { ...window, ops: packOps(ops, window, name) };
}

async function* packAll(windows: AsyncIterable<unknown>, name: string): AsyncGenerator<PackedWindow, void> {
  // libsvn reads the source as a stream, and keeps only this much of it.
  let start = 0;
  let end = 0;
  let index = 0;
  for await (const given of windows) {
    const at = `${name}[${index++}]`;
    const window = pack(given, at);
    const { sourceOffset, sourceLength } = window;
    if (sourceLength === 0) {
      // The offset of an empty view means nothing, but libsvn would move its buffer there.
      if (sourceOffset < start || sourceOffset > end) window.sourceOffset = start;
    } else if (sourceOffset < start || sourceOffset + sourceLength < end) {
      throw new TypeError(`${at} slides its view of the source backwards`);
    } else if (sourceOffset > end) {
      throw new TypeError(`${at}.sourceOffset must be at most ${end}: Subversion cannot skip a part of the source`);
    } else {
      end = sourceOffset + sourceLength;
    }
    start = window.sourceOffset;
    yield window;
  }
}

/** The windows of one delta, each checked as it comes. */
export function checkedWindows(windows: unknown, name: string): AsyncGenerator<PackedWindow, void> {
  const iterable =
    typeof windows === 'object' &&
    windows !== null &&
    !isUint8Array(windows) &&
    (Symbol.asyncIterator in windows || Symbol.iterator in windows);
  if (!iterable) check.refuse(name, 'an iterable of delta windows, such as textDelta gives', windows);
  return packAll(windows as AsyncIterable<unknown>, name);
}

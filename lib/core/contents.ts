import { constants } from 'node:buffer';
import type { EncodingOptions } from '../types';

type Encoding = EncodingOptions['encoding'];

/** As for `fs.readFile`. */
const MAX_BUFFER = 2 ** 31 - 1;

const isText = (encoding: Encoding): encoding is BufferEncoding => Boolean(encoding) && encoding !== 'buffer';

/** The most bytes that one call may return with this encoding. */
export function sizeLimit(encoding: Encoding): number {
  return isText(encoding) ? constants.MAX_STRING_LENGTH : MAX_BUFFER;
}

/** The error for content over `sizeLimit`. `twin` is the call that streams it. */
export function tooLarge(encoding: Encoding, twin: string): RangeError {
  const holder = isText(encoding) ? 'a string' : 'a Buffer';
  return new RangeError(`The content is over ${sizeLimit(encoding)} bytes, too large for ${holder}. Use ${twin}.`);
}

/** `bytes` as they are, or as a string if `encoding` asks for one. */
export function encoded(bytes: Buffer, encoding: Encoding): Buffer | string {
  return isText(encoding) ? bytes.toString(encoding) : bytes;
}

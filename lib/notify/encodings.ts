import { isAscii, isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import * as check from '../core/checks';

const iconv = (): typeof import('iconv-lite') => require('iconv-lite');

/** Whether an encoding's name is one of UTF-8's. */
export const namesUtf8 = (encoding: string): boolean => /^utf-?8(-strict)?$/i.test(encoding);

function decoderFor(encoding: string): (bytes: Buffer) => string {
  if (iconv().encodingExists(encoding)) return (bytes) => iconv().decode(bytes, encoding);
  // For ISO-2022-JP, which iconv-lite lacks.
  const decoder = new TextDecoder(encoding);
  return (bytes) => decoder.decode(bytes);
}

/** The name of an encoding that can be read, or `''`. */
export const encodingName: check.Check<string> = (value, name) => {
  const encoding = check.text(value, name);
  if (encoding === '' || namesUtf8(encoding)) return encoding;
  try {
    if (/^(?!hex|base64)[\w.:-]+$/i.test(encoding) && decoderFor(encoding)) return encoding;
  } catch {
    // Refused below.
  }
  throw new TypeError(`${name} is not a known encoding: '${encoding}'`);
};

const ESCAPES = Array.from({ length: 256 }, (_, byte) =>
  Buffer.from(`\\x${byte.toString(16).toUpperCase().padStart(2, '0')}`),
);

/** Byte by byte, since a line can be megabytes of binary data. */
function escapeInvalidUtf8(bytes: Buffer): string {
  const text = Buffer.allocUnsafe(4 * bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const first = bytes[at] as number;
    const size = first < 0x80 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    const isValid =
      size === 1 ? first !== 0 : ((bytes[at + 1] ?? 0) & 0xc0) === 0x80 && isUtf8(bytes.subarray(at, at + size));
    if (isValid) for (const end = at + size; at < end; at++) text[length++] = bytes[at] as number;
    else for (const byte of ESCAPES[bytes[at++] as number] as Buffer) text[length++] = byte;
  }
  return text.toString('utf8', 0, length);
}

function decodeLegacy(bytes: Buffer, encoding: string): string {
  const text = decoderFor(encoding)(bytes);
  // Valid UTF-8 is no accident in a single-byte encoding, but it can be in one such as GBK.
  const isReallyUtf8 = isUtf8(bytes) && (text.includes('\ufffd') || (text.length === bytes.length && !isAscii(bytes)));
  return isReallyUtf8 ? bytes.toString() : text;
}

/** Text from a repository. It never fails: NUL, and a byte that is not valid UTF-8, show as `\xE9` does. */
export function decodeText(bytes: Buffer, encoding: string): string {
  const utf8 = namesUtf8(encoding) ? bytes : Buffer.from(decodeLegacy(bytes, encoding));
  return isUtf8(utf8) && !utf8.includes(0) ? utf8.toString() : escapeInvalidUtf8(utf8);
}

const ASCII = String.fromCharCode(...Array.from({ length: 95 }, (_, i) => 32 + i));

/** Whether ASCII text is the same in this encoding. */
export const keepsAscii = (encoding: string): boolean => decoderFor(encoding)(Buffer.from(ASCII)) === ASCII;

/** Text in `encoding`, or in UTF-8 if that encoding would lose some of it or cannot go in mail. */
export function encodeText(text: string, encoding: string): { content: Buffer; charset: string } {
  if (!namesUtf8(encoding) && iconv().encodingExists(encoding)) {
    const content = iconv().encode(text, encoding);
    const hasAsciiLines = iconv().encode('a\n', encoding).length === 2;
    if (hasAsciiLines && iconv().decode(content, encoding) === text) return { content, charset: encoding };
  }
  return { content: Buffer.from(text), charset: 'UTF-8' };
}

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** Without the mark that an editor put first, which `cat` and `readFile` pass on. */
export const withoutByteOrderMark = (text: string): string => (text.startsWith('\ufeff') ? text.slice(1) : text);

/** Text that may have been read from a file. */
export const savedText: check.Check<string> = (value, name) => withoutByteOrderMark(check.text(value, name));

/** Reads a file, with an error that says `what` it was for. */
export function readUserFile(file: string | number, what: string): Buffer {
  try {
    return readFileSync(file);
  } catch (cause) {
    throw new Error(`Cannot read ${what}: ${(cause as Error).message}`, { cause });
  }
}

/** A text file as an editor saved it, with LF line ends. Its byte-order mark decides, then UTF-8, then `encoding`. */
export function readTextFile(file: string | number, what: string, encoding = 'UTF-8'): string {
  const bytes = readUserFile(file, what);
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  const looksUtf8 = isUtf8(bytes) && !bytes.includes(0);
  // Seven-bit text with control characters can be ISO-2022-JP, or UTF-16.
  const isPlain = looksUtf8 && !(isAscii(bytes) && /[^\P{Cc}\s]/u.test(bytes.toString()));
  const text = marked
    ? decoderFor(marked)(bytes)
    : isPlain || namesUtf8(encoding)
      ? bytes.toString()
      : decoderFor(encoding)(bytes);
  if (text.includes('\0') || (!looksUtf8 && text.includes('\ufffd')))
    throw new Error(
      `Cannot read ${what}: it is not ${marked ?? encoding} text. Save it as UTF-8, or name its encoding with --encoding.`,
    );
  return text.replace(/\r\n?/g, '\n');
}

/** Text that cannot start a new line or steer a terminal. */
export const oneLine = (text: string): string => text.replace(/(?:[^\P{Cc}\t]|[\u2028\u2029])+/gu, ' ');

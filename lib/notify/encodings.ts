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

const escapeByte = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

function escapeInvalidUtf8(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g, (sequence) => {
      const character = Buffer.from(sequence, 'latin1');
      return isUtf8(character) ? character.toString() : sequence.replace(/./gs, escapeByte);
    });
}

function decodeLegacy(bytes: Buffer, encoding: string): string {
  const text = decoderFor(encoding)(bytes);
  // Valid UTF-8 is no accident in a single-byte encoding, but it can be in one such as GBK.
  const isReallyUtf8 = isUtf8(bytes) && (text.includes('\ufffd') || (text.length === bytes.length && !isAscii(bytes)));
  return isReallyUtf8 ? bytes.toString() : text;
}

/** Text from a repository. It never fails: NUL, and a byte that is not valid UTF-8, show as `\xE9` does. */
export function decodeText(bytes: Buffer, encoding: string): string {
  const text = !namesUtf8(encoding)
    ? decodeLegacy(bytes, encoding)
    : isUtf8(bytes)
      ? bytes.toString()
      : escapeInvalidUtf8(bytes);
  return text.replaceAll('\0', escapeByte);
}

/** Text in `encoding`, or in UTF-8 if that encoding would lose some of it or cannot go in mail. */
export function encodeText(text: string, encoding: string): { content: Buffer; charset: string } {
  if (!namesUtf8(encoding) && iconv().encodingExists(encoding)) {
    const content = iconv().encode(text, encoding);
    const keepsAscii = iconv().encode('a\n', encoding).length === 2;
    if (keepsAscii && iconv().decode(content, encoding) === text) return { content, charset: encoding };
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

// Writes the sections of a patch: as `svn diff` does where `svn patch` can follow that, and else in git's format.
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { parsePatch } from '../../index';

/** What a section does to its path. */
export type Operation = 'add' | 'delete' | 'modify';

/** The path of a section, and the revision that it had. */
export interface Subject {
  name: string;
  revision?: number | null;
}

/** A property's value before and after. */
export interface PropChange {
  name: string;
  before: Buffer | null;
  after: Buffer | null;
}

/** No content. */
export const EMPTY: Buffer = Buffer.alloc(0);

const LF = 0x0a;
const CR = 0x0d;
const GIT_MODES = { add: 'new file mode 100644\n', delete: 'deleted file mode 100644\n', modify: '' };
const BASE85 = Buffer.from('0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~');
const BYTES_PER_LINE = 52;
/** The digits that are letters, the first of which stands for a line of one byte. */
const LINE_LENGTHS = BASE85.subarray(10);

const index = (name: string): string => `Index: ${name}\n${'='.repeat(67)}\n`;
const gitHeader = (name: string, operation: Operation): string =>
  `${index(name)}diff --git a/${name} b/${name}\n${GIT_MODES[operation]}`;

/** The start of a section of hunks. Only git's format tells an empty file from an absent one. */
export function header({ name, revision }: Subject, operation: Operation, inGitFormat = false): Buffer {
  const before = operation === 'add' ? 'nonexistent' : revision ? `revision ${revision}` : 'working copy';
  const after = operation === 'delete' ? 'nonexistent' : 'working copy';
  const [start, a, b] = inGitFormat ? [gitHeader(name, operation), 'a/', 'b/'] : [index(name), '', ''];
  return Buffer.from(`${start}--- ${a}${name}\t(${before})\n+++ ${b}${name}\t(${after})\n`);
}

/** A section that moves a file. */
export const rename = (from: string, to: string): Buffer =>
  Buffer.from(`${index(to)}diff --git a/${from} b/${to}\nrename from ${from}\nrename to ${to}\n`);

/** Whether hunks can carry this content. `svn patch` stops at a NUL, and can join a lone CR to the next line's LF. */
export function fitsInHunks(content: Buffer): boolean {
  for (let at = content.indexOf(CR); at >= 0; at = content.indexOf(CR, at + 1))
    if (content[at + 1] !== LF) return false;
  return !content.includes(0);
}

/** Each line after a sign, and their range. */
function signedLines(sign: '+' | '-', content: Buffer, of: string): { range: string; lines: Buffer } {
  const lines = Buffer.allocUnsafe(2 * content.length);
  const signByte = sign.charCodeAt(0);
  let length = 0;
  let count = 0;
  let isLineStart = true;
  for (let i = 0; i < content.length; i++) {
    const byte = content[i] as number;
    if (isLineStart) {
      lines[length++] = signByte;
      count++;
    }
    lines[length++] = byte;
    isLineStart = byte === LF || (byte === CR && content[i + 1] !== LF);
  }
  const end = isLineStart ? EMPTY : Buffer.from(`\n\\ No newline at end of ${of}\n`);
  const range = sign + (count === 0 ? '0,0' : count === 1 ? '1' : `1,${count}`);
  return { range, lines: Buffer.concat([lines.subarray(0, length), end]) };
}

/** One hunk that takes out all of `before`, and puts in all of `after`. */
export function wholeHunk(before: Buffer, after: Buffer, of: 'file' | 'property' = 'file'): Buffer {
  if (before.length + after.length === 0) return EMPTY;
  const [removed, added] = [signedLines('-', before, of), signedLines('+', after, of)];
  const mark = of === 'file' ? '@@' : '##';
  return Buffer.concat([Buffer.from(`${mark} ${removed.range} ${added.range} ${mark}\n`), removed.lines, added.lines]);
}

/** As `svn patch` compares lines: whatever their ends, and whatever their keywords' values. */
const comparable = (text: string | Buffer): string =>
  Buffer.from(text)
    .toString('latin1')
    .replaceAll('\r', '')
    .replace(/\$(\w+):[^$\n]*\$/g, '$$$1$$');

/** Whether `svn patch` would skip a hunk at either end of a file, because what it makes seems to be there already. */
export function seemsApplied(section: Buffer, before: Buffer): boolean {
  return (parsePatch(section)[0]?.hunks ?? []).some((hunk) => {
    if ((hunk.leadingContext > 0 && hunk.trailingContext > 0) || hunk.modifiedLength <= hunk.originalLength)
      return false;
    const after = (start: number, lines: number): number => {
      let at = start;
      for (let i = 0; i < lines; i++) at = before.indexOf(LF, at) + 1 || before.length;
      return at;
    };
    const start = after(0, hunk.modifiedStart - 1);
    const present = before.subarray(start, after(start, hunk.modifiedLength));
    return hunk.originalStart > 0 && `${comparable(present)}\n\n`.startsWith(comparable(hunk.modifiedText));
  });
}

async function literal(content: Buffer): Promise<Buffer> {
  const packed = await promisify(deflate)(content);
  const padded = Buffer.concat([packed, Buffer.alloc(3)]);
  const lines = Buffer.alloc(Math.ceil(packed.length / 4) * 5 + Math.ceil(packed.length / BYTES_PER_LINE) * 2, LF);
  let length = 0;
  for (let start = 0; start < packed.length; start += BYTES_PER_LINE, length++) {
    const end = Math.min(start + BYTES_PER_LINE, packed.length);
    lines[length++] = LINE_LENGTHS[end - start - 1] as number;
    for (let at = start; at < end; at += 4, length += 5)
      for (let digit = 4, rest = padded.readUInt32BE(at); digit >= 0; digit--, rest = Math.floor(rest / 85))
        lines[length + digit] = BASE85[rest % 85] as number;
  }
  return Buffer.concat([Buffer.from(`literal ${content.length}\n`), lines, Buffer.from('\n')]);
}

/** A section that carries any bytes, but applies only to a file that is exactly `before`. */
export async function binarySection(
  name: string,
  operation: Operation,
  before: Buffer,
  after: Buffer,
): Promise<Buffer> {
  const start = Buffer.from(`${gitHeader(name, operation)}GIT binary patch\n`);
  return Buffer.concat([start, await literal(after), await literal(before)]);
}

const EMPTY_VALUE = Buffer.from('## -0,0 +1 ##\n+\n\\ No newline at end of property\n');

/** The end of a section that changes properties. */
export function propHunks(path: string, changes: readonly PropChange[]): Buffer {
  if (changes.length === 0) return EMPTY;
  const hunks = changes.flatMap(({ name, before, after }) => [
    Buffer.from(`${!before ? 'Added' : after ? 'Modified' : 'Deleted'}: ${name}\n`),
    after?.length === 0 ? EMPTY_VALUE : wholeHunk(before ?? EMPTY, after ?? EMPTY, 'property'),
  ]);
  return Buffer.concat([Buffer.from(`\nProperty changes on: ${path}\n${'_'.repeat(67)}\n`), ...hunks]);
}

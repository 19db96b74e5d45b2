// Patches as people have them, made into what libsvn reads.

/** libsvn reads neither a byte-order mark nor UTF-16, which is what PowerShell's `>` writes. */
function withoutByteOrderMark(patch: Buffer): Buffer {
  const mark = patch.toString('hex', 0, 3);
  if (mark === 'efbbbf') return patch.subarray(3);
  if (!/^(fffe|feff)/.test(mark)) return patch;
  const units = Buffer.from(patch.subarray(2, patch.length - (patch.length % 2)));
  return Buffer.from((mark.startsWith('feff') ? units.swap16() : units).toString('utf16le'));
}

const ESCAPES: Record<string, string> = { '"': '"', '\\': '\\' };

/** git and GNU diff write a name with unusual bytes as C would. Both `name` and the result have a byte a character. */
function unquoted(name: string): string {
  const plain = name
    .slice(1, -1)
    .replace(/\\([0-3][0-7]{2}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? '\n'),
    );
  // Subversion has no names with control characters, and a line break would start a header of the name's choosing.
  return /[^ -\xff]/.test(plain) ? name : plain;
}

const QUOTED = /"(?:[^"\\]|\\.)*"/g;
/** Where a name is quoted whole. In Subversion's own headers, a quote is part of the name. */
const QUOTING_HEADER = /^(?:diff --git .*"|(?:---|\+\+\+|(?:rename|copy) (?:from|to)) "(?:[^"\\]|\\.)*"(?:\t|\r?$))/;
const HUNK = /^(?:@@|##) -\d+(?:,(\d+))? \+\d+(?:,(\d+))? /;

function withPlainNames(patch: Buffer): Buffer {
  if (!patch.includes(' "')) return patch;
  const pieces: Buffer[] = [];
  let copied = 0;
  // The lines that the current hunk has yet to show, which may look like headers.
  let [oldLines, newLines] = [0, 0];
  let isSubversions = false;
  for (let start = 0, end = 0; start < patch.length; start = end + 1) {
    end = patch.indexOf('\n', start);
    if (end < 0) end = patch.length;
    const sign = String.fromCharCode(patch[start] as number);
    if ((oldLines > 0 || newLines > 0) && ' -+\\\r\n'.includes(sign)) {
      if (sign !== '+' && sign !== '\\') oldLines--;
      if (sign !== '-' && sign !== '\\') newLines--;
      continue;
    }
    const line = patch.toString('latin1', start, end);
    const hunk = HUNK.exec(line);
    [oldLines, newLines] = hunk ? [Number(hunk[1] ?? 1), Number(hunk[2] ?? 1)] : [0, 0];
    if (line.startsWith('Index: ')) isSubversions = true;
    else if (hunk) isSubversions = false;
    if (isSubversions || !QUOTING_HEADER.test(line)) continue;
    pieces.push(patch.subarray(copied, start), Buffer.from(line.replace(QUOTED, unquoted), 'latin1'));
    copied = end;
  }
  return Buffer.concat([...pieces, patch.subarray(copied)]);
}

/** `patch` in UTF-8 with no byte-order mark, and with its files' names unquoted. */
export const readablePatch = (patch: Buffer): Buffer => withPlainNames(withoutByteOrderMark(patch));

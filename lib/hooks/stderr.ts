// Keeps what a hook writes to its standard error in a form that reaches the user.
import { isUint8Array } from 'node:util/types';
import { type Repertoire, serverRepertoire } from './server';

/** A NUL ends the text for any server, and XML has no way to write most control characters. */
const UNFIT: Record<Repertoire, RegExp> = {
  ascii: /[^\t\n\r -~]/gu,
  xml: /[^\t\n\r -~\x80-\ufffd\u{10000}-\u{10ffff}]/gu,
  utf8: /\0/g,
};

/** As Subversion writes a character that the locale lacks. */
const escaped = (character: string): string =>
  `{U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}}`;

let repertoire: Repertoire | undefined;

function fitted(text: string): string {
  if (text.search(UNFIT.ascii) < 0) return text;
  repertoire ??= serverRepertoire();
  return text.replace(UNFIT[repertoire], escaped);
}

const filtered = new WeakSet<object>();

function filter(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  if (stream.isTTY || filtered.has(stream)) return stream;
  filtered.add(stream);
  // It holds back a character that is split between two writes, and replaces bytes that are not UTF-8.
  const decoder = new (require('node:string_decoder') as typeof import('node:string_decoder')).StringDecoder();
  for (const method of ['write', 'end'] as const) {
    const original = stream[method];
    stream[method] = ((chunk: unknown, ...rest: unknown[]) => {
      const encoding = typeof rest[0] === 'string' ? (rest.shift() as BufferEncoding) : undefined;
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk;
      const text = isUint8Array(bytes) ? fitted(decoder.write(bytes as Buffer)) : chunk;
      return Reflect.apply(original, stream, [text, ...rest]);
    }) as never;
  }
  return stream;
}

/** Escapes what the server could not pass on, in all that goes through `process.stderr` from now on. */
export function protectStderr(): void {
  // Making the stream loads node:net, a tenth of the time of a hook that has nothing to say. So wait for its first
  // use, unless that may have been already.
  const { moduleLoadList } = process as { moduleLoadList?: string[] };
  const { get } = Object.getOwnPropertyDescriptor(process, 'stderr') ?? {};
  if (get && moduleLoadList?.includes('NativeModule net') === false) {
    Object.defineProperty(process, 'stderr', { get: () => filter(get.call(process)) });
  } else {
    filter(process.stderr);
  }
}

import type { Readable } from 'node:stream';
import type { Request } from '../core/call';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { collect, iterate, readAll, stream } from '../core/results';
import type { AsBuffer, AsString, Depth, DirEntry, EncodingOptions, Props, Target } from '../types';
import { type RevisionOptions, revisionSchema } from './callbacks';
import { coreOf } from './core';
import type { Info } from './info';

/** A field of `DirEntry` that a server has to look up. */
export type DirentField = 'kind' | 'size' | 'hasProps' | 'changedRevision' | 'changedDate' | 'changedAuthor';

/** The options of `list` and `iterList`. */
export interface ListOptions extends RevisionOptions {
  /** `'immediates'` by default. */
  depth?: Depth;
  /** Only entries whose names match one of these globs, ignoring case and accents, like `svn --search`. */
  patterns?: readonly string[];
  /** The fields that are needed, all by default. The others may then be `null` or false. */
  direntFields?: readonly DirentField[];
  /** Fills in `lock`. */
  fetchLocks?: boolean;
  includeExternals?: boolean;
}

/** The options of `cat` and `catStream`. */
export interface CatOptions extends RevisionOptions, EncodingOptions {
  /** False leaves keywords such as `$Id$` as they are stored. */
  expandKeywords?: boolean;
}

const listSchema = {
  ...revisionSchema,
  depth: check.depth,
  patterns: check.arrayOf(check.text),
  direntFields: check.arrayOf(
    check.oneOf('kind', 'size', 'hasProps', 'changedRevision', 'changedDate', 'changedAuthor'),
  ),
  fetchLocks: check.boolean,
  includeExternals: check.boolean,
} satisfies Schema<ListOptions>;

const catSchema = {
  ...revisionSchema,
  encoding: check.encoding,
  expandKeywords: check.boolean,
} satisfies Schema<CatOptions>;
const catWithPropsSchema = { ...catSchema, getProps: check.boolean };

function listRequest(client: object, target: unknown, options: unknown): Request {
  return coreOf(client).request('list', {
    target: check.target(target, 'target'),
    ...readOptions(options, listSchema),
  });
}

async function sizeOf(
  client: object,
  { target, revision, pegRevision, signal }: Record<string, unknown>,
): Promise<number> {
  const [info] = await collect<Info>(
    coreOf(client).request('info', { target, revision, pegRevision, signal, depth: 'empty' }),
  );
  return info?.size ?? info?.wcInfo?.recordedSize ?? 0;
}

/** The methods of `Client` that read directories and files. */
export class ReadMethods {
  /**
   * Lists a directory in the repository. The first entry is the target itself, with the path `''`.
   *
   * @example
   * const files = (await client.list(url, { depth: 'infinity' })).filter((entry) => entry.kind === 'file');
   */
  async list(target: Target, options?: ListOptions): Promise<DirEntry[]> {
    return collect(listRequest(this, target, options));
  }

  /** `list`, an entry at a time. */
  iterList(target: Target, options?: ListOptions): AsyncGenerator<DirEntry, void> {
    return iterate(listRequest(this, target, options));
  }

  /**
   * A file's content, with keywords expanded: at HEAD for a URL, at BASE in a working copy. With `getProps`, its
   * properties too.
   *
   * @example
   * const text = await client.cat(`${url}/README`, { revision: 12, encoding: 'utf8' });
   */
  cat(target: Target, options?: AsBuffer<CatOptions> & { getProps?: false }): Promise<Buffer>;
  cat(target: Target, options: AsString<CatOptions> & { getProps?: false }): Promise<string>;
  cat(target: Target, options: AsBuffer<CatOptions> & { getProps: true }): Promise<{ content: Buffer; props: Props }>;
  cat(target: Target, options: AsString<CatOptions> & { getProps: true }): Promise<{ content: string; props: Props }>;
  cat(target: Target, options?: CatOptions): Promise<Buffer | string>;
  async cat(target: Target, options?: CatOptions): Promise<unknown> {
    const args = { target: check.target(target, 'target'), ...readOptions(options, catWithPropsSchema) };
    const { content, result } = await readAll(coreOf(this).request('cat', args), args.encoding, 'catStream', () =>
      sizeOf(this, args),
    );
    return args.getProps ? { content, props: result } : content;
  }

  /** `cat` as a stream, for a file of any size. Destroying the stream cancels it. */
  catStream(target: Target, options?: CatOptions): Readable {
    const args = { target: check.target(target, 'target'), ...readOptions(options, catSchema) };
    return stream(coreOf(this).request('cat', args), args.encoding);
  }
}

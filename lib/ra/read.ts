import type { Readable } from 'node:stream';
import { isDate } from 'node:util/types';
import type { Batch } from '../core/addon';
import { Call } from '../core/call';
import * as check from '../core/checks';
import { decode } from '../core/decode';
import { readOptions, type Schema } from '../core/options';
import { readAll, run, stream } from '../core/results';
import type {
  AsBuffer,
  AsString,
  DirEntry,
  EncodingOptions,
  Mergeinfo,
  NodeKind,
  Props,
  PropValue,
  Revision,
} from '../types';
import { sessionCoreOf } from './core';
import {
  type EntryPropsOptions,
  entryPropsSchema,
  optionalRevision,
  reposPaths,
  type SessionCallOptions,
  sessionSchema,
} from './options';

/** The options of `getFile`. */
export interface GetFileOptions extends EntryPropsOptions, EncodingOptions {}

/** The options of `getFileStream`. */
export interface GetFileStreamOptions extends SessionCallOptions, EncodingOptions {}

/** The options of `getMergeinfo`. */
export interface GetMergeinfoOptions extends SessionCallOptions {
  /** A path's own mergeinfo only; its own or else what it inherits, the default; or only what it would inherit. */
  inherit?: 'explicit' | 'inherited' | 'nearestAncestor';
  /** Also the nodes below the paths that have mergeinfo of their own. */
  includeDescendants?: boolean;
}

/** A file as it is stored: keywords and line ends are not translated. */
export interface FetchedFile<Text = Buffer> {
  content: Text;
  props: Props;
  /** The revision that was read. */
  revision: number;
}

/** A directory. */
export interface FetchedDir {
  /** Sorted. The `path` of each is its name. */
  entries: DirEntry[];
  props: Props;
  /** The revision that was read. */
  revision: number;
}

/** The properties of one directory above a node. */
export interface InheritedProps {
  /** From the repository root, with a leading slash. */
  path: string;
  props: Props;
}

const fileSchema = { ...entryPropsSchema, encoding: check.encoding } satisfies Schema<GetFileOptions>;
const streamSchema = { ...sessionSchema, encoding: check.encoding } satisfies Schema<GetFileStreamOptions>;
const mergeinfoSchema = {
  ...sessionSchema,
  inherit: check.oneOf('explicit', 'inherited', 'nearestAncestor'),
  includeDescendants: check.boolean,
} satisfies Schema<GetMergeinfoOptions>;

const node = (path: unknown, revision: unknown): object => ({
  path: check.reposPath(path, 'path'),
  revision: optionalRevision(revision, 'revision'),
});

function ask<Result>(session: object, operation: string, args: object, options: unknown): Promise<Result> {
  return run(sessionCoreOf(session).request(operation, { ...args, ...readOptions(options, sessionSchema) }));
}

/** The methods of `RaSession` that read what is in a revision. */
export class SessionReadMethods {
  /** The number of HEAD. */
  async getLatestRevnum(options?: SessionCallOptions): Promise<number> {
    return ask(this, 'raRevision', {}, options);
  }

  /** The revision that was HEAD at a time. */
  async getDatedRevision(date: Date, options?: SessionCallOptions): Promise<number> {
    if (!isDate(date)) check.refuse('date', 'a Date', date);
    return ask(this, 'raRevision', { revision: check.revision(date, 'date') }, options);
  }

  /** What is at a path: `'file'`, `'dir'` or `'none'`. */
  async checkPath(path: string, revision?: Revision, options?: SessionCallOptions): Promise<NodeKind> {
    return ask(this, 'raCheckPath', node(path, revision), options);
  }

  /** The entry of a path, or `null` if nothing is there. Its own `path` is `''`, and its `lock` is not fetched. */
  async stat(path: string, revision?: Revision, options?: SessionCallOptions): Promise<DirEntry | null> {
    return ask(this, 'raStat', node(path, revision), options);
  }

  /** A directory's entries and properties. */
  async getDir(path: string, revision?: Revision, options?: EntryPropsOptions): Promise<FetchedDir> {
    const args = { ...node(path, revision), ...readOptions(options, entryPropsSchema) };
    const entries: DirEntry[] = [];
    const take = ({ records }: Batch): undefined => {
      for (const entry of records ? decode<DirEntry[]>(records) : []) entries.push(entry);
    };
    const rest = await new Call(sessionCoreOf(this).request('raGetDir', args), { take }).run();
    return { entries, ...(rest as Omit<FetchedDir, 'entries'>) };
  }

  /**
   * A file's content and properties.
   *
   * @example
   * const { content, revision } = await session.getFile('VERSION', 'HEAD', { encoding: 'utf8' });
   */
  getFile(path: string, revision?: Revision, options?: AsBuffer<GetFileOptions>): Promise<FetchedFile>;
  getFile(
    path: string,
    revision: Revision | undefined,
    options: AsString<GetFileOptions>,
  ): Promise<FetchedFile<string>>;
  getFile(path: string, revision?: Revision, options?: GetFileOptions): Promise<FetchedFile<Buffer | string>>;
  async getFile(path: string, revision?: Revision, options?: GetFileOptions): Promise<FetchedFile<Buffer | string>> {
    const args = { ...node(path, revision), ...readOptions(options, fileSchema) };
    const request = sessionCoreOf(this).request('raGetFile', args);
    const { content, result } = await readAll<Omit<FetchedFile, 'content'>>(request, args.encoding, 'getFileStream');
    return { content, ...result };
  }

  /** A file's content as a stream, for any size. Destroying the stream cancels it. */
  getFileStream(path: string, revision?: Revision, options?: GetFileStreamOptions): Readable {
    const args = { ...node(path, revision), ...readOptions(options, streamSchema) };
    return stream(sessionCoreOf(this).lazyRequest('raGetFile', args), args.encoding);
  }

  /** The mergeinfo of those paths that have any, by path, in an object with no prototype. */
  async getMergeinfo(
    paths: string | readonly string[],
    revision?: Revision,
    options?: GetMergeinfoOptions,
  ): Promise<Record<string, Mergeinfo>> {
    const args = {
      paths: reposPaths(paths, 'paths'),
      revision: optionalRevision(revision, 'revision'),
      ...readOptions(options, mergeinfoSchema),
    };
    return run(sessionCoreOf(this).request('raGetMergeinfo', args));
  }

  /** The properties of the directories above a path that have any, from the repository root down. */
  async getInheritedProps(path: string, revision?: Revision, options?: SessionCallOptions): Promise<InheritedProps[]> {
    return ask(this, 'raGetInheritedProps', node(path, revision), options);
  }

  /** One property of a revision, or `null` if it is not set. */
  async revProp(revision: Revision, name: string, options?: SessionCallOptions): Promise<PropValue | null> {
    const args = { revision: check.revision(revision, 'revision'), name: check.word(name, 'name') };
    return (await ask<Props>(this, 'raRevProplist', args, options))[args.name] ?? null;
  }

  /** All the properties of a revision. */
  async revProplist(revision?: Revision, options?: SessionCallOptions): Promise<Props> {
    return ask(this, 'raRevProplist', { revision: optionalRevision(revision, 'revision') }, options);
  }
}

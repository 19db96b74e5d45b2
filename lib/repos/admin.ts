// The long operations of Repository. Only they load this module, and with it Node's streams.
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Batch } from '../core/addon';
import { Call, type Request } from '../core/call';
import * as check from '../core/checks';
import { decode } from '../core/decode';
import { Input } from '../core/input';
import { type Checked, readOptions, type Schema } from '../core/options';
import { perform, stream } from '../core/results';
import { AbortError } from '../errors';
import type {
  AdminOptions,
  DumpOptions,
  DumpStreamOptions,
  HotcopyOptions,
  LoadOptions,
  ReposProgress,
  VerifyOptions,
} from './admin-options';
import { abortSchema } from './root-options';
import type { Store } from './store';

const adminSchema = {
  ...abortSchema,
  onProgress: check.callback<NonNullable<AdminOptions['onProgress']>>,
} satisfies Schema<AdminOptions>;

const rangeSchema = {
  ...adminSchema,
  revisionStart: check.revision,
  revisionEnd: check.revision,
};

const dumpStreamSchema = {
  ...rangeSchema,
  incremental: check.boolean,
  deltas: check.boolean,
  include: check.oneOrMany(check.reposPath),
  exclude: check.oneOrMany(check.reposPath),
  pattern: check.boolean,
} satisfies Schema<DumpStreamOptions>;

const dumpSchema = {
  ...dumpStreamSchema,
  end: check.boolean,
} satisfies Schema<DumpOptions>;

const loadSchema = {
  ...adminSchema,
  revisionStart: check.count,
  revisionEnd: check.count,
  parentDir: check.reposPath,
  uuid: check.oneOf('ignore', 'force'),
  usePreCommitHook: check.boolean,
  usePostCommitHook: check.boolean,
  bypassPropValidation: check.boolean,
  normalizeProps: check.boolean,
  ignoreDates: check.boolean,
} satisfies Schema<LoadOptions>;

const verifySchema = {
  ...rangeSchema,
  keepGoing: check.boolean,
  checkNormalization: check.boolean,
  metadataOnly: check.boolean,
} satisfies Schema<VerifyOptions>;

const hotcopySchema = {
  ...adminSchema,
  incremental: check.boolean,
} satisfies Schema<HotcopyOptions>;

function requestOf<Args extends AdminOptions>(
  store: Store,
  operation: string,
  { onProgress, ...args }: Args,
  input?: Input,
): Request {
  return store.request(
    operation,
    { ...args },
    {
      // Whatever the caller's function returns must not go to the worker.
      onProgress: onProgress && (async (event: ReposProgress) => void (await onProgress(event))),
      read: input && (() => input.read()),
    },
  );
}

/** Runs an operation that does not wait for `onProgress`, but emits its events. */
async function performEmitting<Args extends AdminOptions>(store: Store, operation: string, args: Args): Promise<void> {
  const take = async ({ records = '[]' }: Batch): Promise<void> => {
    for (const event of decode<ReposProgress[]>(records)) {
      if (!args.signal?.aborted) await args.onProgress?.(event);
    }
  };
  await new Call(requestOf(store, operation, args), {
    take,
    readAhead() {},
  }).run();
}

/** Globs are matched against paths with a leading slash, which the caller may leave out as everywhere. */
const anchored = (glob: string): string => (/^[/*?[]/.test(glob) ? glob : `/${glob}`);

function dumpRequest(store: Store, args: Checked<typeof dumpStreamSchema>): Request {
  const { include, exclude, pattern } = args;
  if (include && exclude) throw new TypeError('options.include and options.exclude cannot be used together');
  if (include?.length === 0) throw new TypeError('options.include must name a path. Leave it out to dump all.');
  const globs = pattern && { include: include?.map(anchored), exclude: exclude?.map(anchored) };
  return requestOf(store, 'reposDump', { ...args, ...globs });
}

export function dumpStream(store: Store, options: unknown): Readable {
  return stream(dumpRequest(store, readOptions(options, dumpStreamSchema)));
}

export async function dump(store: Store, writable: NodeJS.WritableStream, options: unknown): Promise<void> {
  if (typeof writable?.write !== 'function' || typeof writable.on !== 'function') {
    check.refuse('writable', 'a writable stream', writable);
  }
  const { end = true, ...args } = readOptions(options, dumpSchema);
  const { signal } = args;
  try {
    // With the signal too, since a stream that never drains would never read on to the error.
    await pipeline(stream(dumpRequest(store, args)), writable, {
      end,
      signal,
    });
  } catch (error) {
    throw signal?.aborted ? new AbortError(signal.reason) : error;
  }
}

export async function load(store: Store, readable: unknown, options: unknown): Promise<void> {
  const input = new Input(readable, 'readable');
  try {
    await perform(requestOf(store, 'reposLoad', readOptions(options, loadSchema), input));
  } finally {
    input.close();
    store.release();
  }
}

export function verify(store: Store, options: unknown): Promise<void> {
  return perform(requestOf(store, 'reposVerify', readOptions(options, verifySchema)));
}

export function hotcopy(store: Store, destination: unknown, options: unknown): Promise<void> {
  return performEmitting(store, 'reposHotcopy', {
    destination: check.localPath(destination, 'destination'),
    ...readOptions(options, hotcopySchema),
  });
}

/** Runs an operation that rearranges the repository's files. */
export async function maintain(
  store: Store,
  operation: 'reposPack' | 'reposRecover' | 'reposUpgrade',
  options: unknown,
): Promise<void> {
  try {
    await performEmitting(store, operation, readOptions(options, adminSchema));
  } finally {
    store.release();
  }
}

import { addonFor } from '../core/addon';
import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import { readAll } from '../core/results';
import { abortSchema, encodingSchema, labels } from '../repos/root-options';
import type { AbortOptions, AsBuffer, AsString, EncodingOptions } from '../types';

/** The options of `diffText`. */
export interface DiffTextOptions extends EncodingOptions, AbortOptions {
  /** What follows `---` and `+++`; `['a', 'b']` by default. */
  labels?: readonly [a: string, b: string];
  /** Switches as for `svn diff -x`, such as `['-w', '-U', '1']`. */
  diffOptions?: readonly string[];
}

/** The options of `mergeText`. */
export interface MergeTextOptions extends EncodingOptions, AbortOptions {
  /** What follows the conflict markers, in the order of the arguments; `['base', 'mine', 'theirs']` by default. */
  labels?: readonly [base: string, mine: string, theirs: string];
  /** Switches as for `svn merge -x`, such as `['--ignore-eol-style']`. */
  diffOptions?: readonly string[];
}

/** What `mergeText` gives. */
export interface MergedText<Text = Buffer | string> {
  /** The merged text, with markers around each conflict. */
  content: Text;
  conflicted: boolean;
}

/** Runs an operation on texts, which are given by their names. Those are also the default labels. */
function runOn<Result>(operation: string, given: Record<string, unknown>, options: unknown) {
  const names = Object.keys(given);
  const texts = names.map((name) => check.bytes(given[name], name));
  const schema = {
    ...abortSchema,
    ...encodingSchema,
    labels: labels(names.length),
    diffOptions: check.words,
  } satisfies Schema<DiffTextOptions & MergeTextOptions>;
  const { signal, encoding, ...args } = readOptions(options, schema);
  const request = { addon: addonFor('repos'), operation, args: { texts, labels: names, ...args }, signal };
  return readAll<Result>(request, encoding, 'smaller texts');
}

/**
 * The unified diff from `a` to `b`, as `svn diff` makes it; empty if they are equal. Strings are taken as UTF-8.
 *
 * @example
 * const patch = await diffText('one\n', 'two\n', { labels: ['old.txt', 'new.txt'], encoding: 'utf8' });
 */
export function diffText(
  a: string | Uint8Array,
  b: string | Uint8Array,
  options?: AsBuffer<DiffTextOptions>,
): Promise<Buffer>;
export function diffText(
  a: string | Uint8Array,
  b: string | Uint8Array,
  options: AsString<DiffTextOptions>,
): Promise<string>;
export function diffText(
  a: string | Uint8Array,
  b: string | Uint8Array,
  options?: DiffTextOptions,
): Promise<Buffer | string>;
export async function diffText(a: unknown, b: unknown, options?: unknown): Promise<Buffer | string> {
  return (await runOn('diffText', { a, b }, options)).content;
}

/**
 * Applies the changes from `base` to `theirs` to `mine`, as `svn merge` does to a text file.
 *
 * @example
 * const { content, conflicted } = await mergeText('a\nb\nc\n', 'A\nb\nc\n', 'a\nb\nC\n', { encoding: 'utf8' });
 * // content is 'A\nb\nC\n'
 */
export function mergeText(
  base: string | Uint8Array,
  mine: string | Uint8Array,
  theirs: string | Uint8Array,
  options?: AsBuffer<MergeTextOptions>,
): Promise<MergedText<Buffer>>;
export function mergeText(
  base: string | Uint8Array,
  mine: string | Uint8Array,
  theirs: string | Uint8Array,
  options: AsString<MergeTextOptions>,
): Promise<MergedText<string>>;
export function mergeText(
  base: string | Uint8Array,
  mine: string | Uint8Array,
  theirs: string | Uint8Array,
  options?: MergeTextOptions,
): Promise<MergedText>;
export async function mergeText(base: unknown, mine: unknown, theirs: unknown, options?: unknown): Promise<MergedText> {
  const { content, result } = await runOn<boolean>('mergeText', { base, mine, theirs }, options);
  return { content, conflicted: result };
}

import * as check from '../core/checks';
import { readOptions, type Schema, shape } from '../core/options';
import { callRepos } from '../repos/store';
import type { Mergeinfo } from '../types';

/**
 * A `Mergeinfo`, or the value of an svn:mergeinfo property. Ranges may overlap and come in any order, and are
 * inheritable by default.
 */
export type MergeinfoInput =
  string | Readonly<Record<string, readonly { start: number; end: number; inheritable?: boolean }[]>>;

/** The options of `intersectMergeinfo`, `removeMergeinfo` and `diffMergeinfo`. */
export interface MergeinfoCompareOptions {
  /** False takes `5*` and `5` for the same revision. By default they are different. */
  considerInheritance?: boolean;
}

/** What `diffMergeinfo` gives. */
export interface MergeinfoDiff {
  added: Mergeinfo;
  deleted: Mergeinfo;
}

const compareSchema = { considerInheritance: check.boolean } satisfies Schema<MergeinfoCompareOptions>;

const rangeShape = shape({ start: check.count, end: check.count, inheritable: check.boolean }, 'start', 'end');

const rangeText: check.Check<string> = (value, name) => {
  const { start, end, inheritable = true } = rangeShape(value, name);
  if (start >= end) {
    throw new TypeError(`${name}.start must be less than its end: a range is the revisions after start, up to end`);
  }
  return `${start + 1 < end ? `${start + 1}-` : ''}${end}${inheritable ? '' : '*'}`;
};

/** The text for libsvn to parse, which checks it and puts it in order. */
const mergeinfoText: check.Check<string> = (value, name) => {
  if (typeof value === 'string') return check.text(value, name).replace(/^\uFEFF/, '');
  const sources = Object.entries(check.recordOf(check.arrayOf(rangeText))(value, name));
  if (sources.some(([path]) => /[\r\n]/.test(path))) throw new TypeError(`A key of ${name} must not have a line break`);
  return sources
    .filter(([, ranges]) => ranges.length > 0)
    .map(([path, ranges]) => `/${path}:${ranges.join(',')}`)
    .join('\n');
};

/** Runs an operation on operands, which are given by their names. */
function calculate<Result>(operation: string, operands: Record<string, unknown>, options?: unknown): Result {
  const [first, second] = Object.entries(operands).map(([name, value]) => mergeinfoText(value, name));
  return callRepos<Result>(operation, { first, second, ...readOptions(options, compareSchema) }).result;
}

/**
 * The value of an svn:mergeinfo property, as Subversion writes it. The reverse of `parseMergeinfo`.
 *
 * @example
 * formatMergeinfo({ '/trunk': [{ start: 2, end: 5 }] }); // '/trunk:3-5'
 */
export function formatMergeinfo(mergeinfo: MergeinfoInput): string {
  return calculate('formatMergeinfo', { mergeinfo });
}

/**
 * The revisions that are in either. One that is inheritable in either is so in the result.
 *
 * @example
 * formatMergeinfo(mergeMergeinfo('/trunk:3-5', '/trunk:6,9')); // '/trunk:3-6,9'
 */
export function mergeMergeinfo(a: MergeinfoInput, b: MergeinfoInput): Mergeinfo {
  return calculate('mergeMergeinfo', { a, b });
}

/**
 * The revisions that are in both.
 *
 * @example
 * formatMergeinfo(intersectMergeinfo('/trunk:3-5', '/trunk:5-9')); // '/trunk:5'
 */
export function intersectMergeinfo(a: MergeinfoInput, b: MergeinfoInput, options?: MergeinfoCompareOptions): Mergeinfo {
  return calculate('intersectMergeinfo', { a, b }, options);
}

/**
 * The revisions of `from` that are not in `what`.
 *
 * @example
 * formatMergeinfo(removeMergeinfo('/trunk:3-5', '/trunk:4')); // '/trunk:3,5'
 */
export function removeMergeinfo(
  from: MergeinfoInput,
  what: MergeinfoInput,
  options?: MergeinfoCompareOptions,
): Mergeinfo {
  return calculate('removeMergeinfo', { from, what }, options);
}

/**
 * What was merged, and what was merged in reverse, between two values.
 *
 * @example
 * const { added, deleted } = diffMergeinfo('/trunk:3-5', '/trunk:4-6'); // r6 and r3
 */
export function diffMergeinfo(
  from: MergeinfoInput,
  to: MergeinfoInput,
  options?: MergeinfoCompareOptions,
): MergeinfoDiff {
  return calculate('diffMergeinfo', { from, to }, options);
}

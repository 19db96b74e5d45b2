// Checks of the caller's arguments. Each gives a copy in the plain form that native/core/arg.h reads, so that later
// changes to the original, or its getters, cannot reach an operation.
import { resolve } from 'node:path';
import { isDate, isUint8Array } from 'node:util/types';
import type { Depth, EncodingOptions } from '../types';

/** Checks and converts a value, or throws a TypeError that has its `name`. */
export type Check<T> = (value: unknown, name: string) => T;

const MAX_INT = 2 ** 31 - 1;
const MAX_PATH_LENGTH = 32_768;
/** Making a path thousands of levels deep takes libsvn minutes. */
const MAX_PATH_LEVELS = 256;

// Never shows a string, which could be a password in the wrong place.
function describe(value: unknown): string {
  if (value === null || ['undefined', 'number', 'boolean'].includes(typeof value)) return String(value);
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** Throws "`name` must be `expected`, not ...". */
export function refuse(name: string, expected: string, value: unknown): never {
  throw new TypeError(`${name} must be ${expected}, not ${describe(value)}`);
}

/** True or false. */
export const boolean: Check<boolean> = (value, name) =>
  typeof value === 'boolean' ? value : refuse(name, 'a boolean', value);

/** A whole number that fits libsvn's `int`, from zero. */
export const count: Check<number> = (value, name) =>
  typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= MAX_INT
    ? value
    : refuse(name, `a whole number from 0 to ${MAX_INT}`, value);

function wellFormed(value: string, name: string): string {
  if (!value.isWellFormed()) throw new TypeError(`${name} has a lone surrogate, which UTF-8 cannot hold`);
  return value;
}

/** A string that C can hold. */
export const text: Check<string> = (value, name) => {
  if (typeof value !== 'string') refuse(name, 'a string', value);
  if (value.includes('\0')) throw new TypeError(`${name} must not contain a NUL character`);
  return wellFormed(value, name);
};

/** A `text` that is not empty. */
export const word: Check<string> = (value, name) => {
  if (value === '') throw new TypeError(`${name} must not be empty`);
  return text(value, name);
};

/** Any string, or any bytes. */
export const bytes: Check<string | Buffer> = (value, name) => {
  if (typeof value === 'string') return wellFormed(value, name);
  return isUint8Array(value) ? Buffer.from(value) : refuse(name, 'a string or a Buffer', value);
};

/** Any function. */
export const callback = <T extends (...args: never[]) => unknown>(value: unknown, name: string): T =>
  typeof value === 'function' ? (value as T) : refuse(name, 'a function', value);

/** An AbortSignal. */
export const signal: Check<AbortSignal> = (value, name) =>
  value instanceof AbortSignal ? value : refuse(name, 'an AbortSignal', value);

/** One of Buffer's encodings, or `'buffer'` or `null` for none. */
export const encoding: Check<EncodingOptions['encoding']> = (value, name) => {
  if (value === null || value === 'buffer') return value;
  const given = text(value, name);
  if (!Buffer.isEncoding(given)) throw new TypeError(`${name} must be an encoding such as 'utf8', not '${given}'`);
  return given;
};

/** One of the given words. */
export function oneOf<const T extends string>(...words: readonly T[]): Check<T> {
  return (value, name) => {
    if (words.includes(value as T)) return value as T;
    const expected = `one of ${words.map((choice) => `'${choice}'`).join(', ')}`;
    if (typeof value === 'string') throw new TypeError(`${name} must be ${expected}, not '${value}'`);
    return refuse(name, expected, value);
  };
}

/** What `check` accepts, or `undefined`. */
export function optional<T>(check: Check<T>): Check<T | undefined> {
  return (value, name) => (value === undefined ? undefined : check(value, name));
}

/** What `check` accepts, or `null`. */
export function nullable<T>(check: Check<T>): Check<T | null> {
  return (value, name) => (value === null ? null : check(value, name));
}

/** An array of what `check` accepts. */
export function arrayOf<T>(check: Check<T>): Check<T[]> {
  return (value, name) =>
    Array.isArray(value)
      ? Array.from(value, (item, i) => check(item, `${name}[${i}]`))
      : refuse(name, 'an array', value);
}

/** One value or an array of them, as an array. */
export function oneOrMany<T>(check: Check<T>): Check<T[]> {
  return (value, name) => (Array.isArray(value) ? arrayOf(check)(value, name) : [check(value, name)]);
}

/** An object of keys and values, as opposed to an array, a Map, a Date or the like. */
export const record: Check<Record<string, unknown>> = (value, name) =>
  Object.prototype.toString.call(value) === '[object Object]'
    ? (value as Record<string, unknown>)
    : refuse(name, 'a plain object', value);

/** An object with any keys, whose values `check` accepts. */
export function recordOf<T>(check: Check<T>): Check<Record<string, T>> {
  return (value, name) => {
    const checked: Record<string, T> = Object.create(null);
    for (const [key, item] of Object.entries(record(value, name))) {
      checked[text(key, `A key of ${name}`)] = check(item, `${name}['${key}']`);
    }
    return checked;
  };
}

/** Properties by name. */
export const props = recordOf(bytes);

/** A depth. */
export const depth: Check<Depth> = oneOf('empty', 'files', 'immediates', 'infinity');

/** A string with the name that the addon's errors are to call it by. No key of a caller's has a NUL. */
type NamedWord = { '\0word': string; name: string };

/** A revision in any form. libsvn parses the strings. */
export const revision: Check<number | NamedWord | { date: number }> = (value, name) => {
  if (typeof value === 'number') return count(value, name);
  if (typeof value === 'string') return { '\0word': word(value, name), name };
  if (!isDate(value)) refuse(name, 'a number, a Date or a string', value);
  if (Number.isNaN(value.getTime())) throw new TypeError(`${name} is an invalid Date`);
  return { date: value.getTime() };
};

const ON_WINDOWS = process.platform === 'win32';

/** Whether libsvn takes `value` for a URL. On Windows, `C://a` is a path with a doubled slash. */
export const looksLikeUrl = (value: string): boolean => /^[^/:]+:\/\//.test(value) && !(ON_WINDOWS && value[1] === ':');

/** libsvn adds Windows' prefix for a long path by itself, and does not understand it. */
const withoutNamespace = (path: string): string => path.replace(/^\\\\[?.]\\(?:(?=[a-z]:)|UNC(\\))/i, '$1$1');

/** A path inside a repository; `''` is the root. */
export const reposPath: Check<string> = (value, name) => {
  const path = text(value, name);
  if (path.length > MAX_PATH_LENGTH) throw new TypeError(`${name} is too long: over ${MAX_PATH_LENGTH} characters`);
  if (path.length > MAX_PATH_LEVELS && path.split(/\/+/).length > MAX_PATH_LEVELS) {
    throw new TypeError(`${name} is too deep: over ${MAX_PATH_LEVELS} levels`);
  }
  return path;
};

/** A URL, or a local path made absolute. */
export const target: Check<string> = (value, name) => {
  if (typeof value !== 'string' && !(value instanceof URL)) refuse(name, 'a string or a URL', value);
  const given = reposPath(word(String(value), name), name);
  // libsvn would ignore it, and then print it in errors.
  if (/^[^/:]+:\/\/[^/@]*:[^/]*@/.test(given)) {
    throw new TypeError(`${name} must not contain a password. Use the Client's password option.`);
  }
  if (looksLikeUrl(given)) return given;
  if (value instanceof URL) throw new TypeError(`${name} is not a URL of a repository: '${given}'`);
  return ON_WINDOWS ? withoutNamespace(resolve(given)) : resolve(given);
};

/** A URL. */
export const url: Check<string> = (value, name) => {
  const checked = target(value, name);
  if (!looksLikeUrl(checked)) throw new TypeError(`${name} must be a URL, not the path '${value}'`);
  return checked;
};

/** A local path, made absolute. */
export const localPath: Check<string> = (value, name) => {
  const checked = target(value, name);
  if (looksLikeUrl(checked)) throw new TypeError(`${name} must be a local path, not the URL '${checked}'`);
  return checked;
};

/** One or more URLs or local paths. */
export const targets = oneOrMany(target);

/** One or more local paths. */
export const localPaths = oneOrMany(localPath);

/** An array of words. */
export const words = arrayOf(word);

/** Names of changelists. libsvn takes none to mean all files, which would turn a revert of nothing into one of all. */
export const changelists: Check<string[]> = (value, name) => {
  const names = words(value, name);
  if (names.length === 0) throw new TypeError(`${name} must name a changelist. Leave it out to mean all files.`);
  return names;
};

/** The revision properties that a log fetches: an array of names, or `'all'`. */
export const revpropNames: Check<string[] | 'all'> = (value, name) => {
  if (value === 'all') return value;
  return Array.isArray(value) ? words(value, name) : refuse(name, "an array of names, or 'all'", value);
};

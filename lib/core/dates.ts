import { isDate } from 'node:util/types';
import { bytes } from './checks';

const ISO_TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/;

/** As svn:date holds it. libsvn would read `toISOString`'s three digits as microseconds. */
function svnTime(time: Date, fraction: string, name: string): string {
  const year = time.getUTCFullYear();
  if (!(year >= 1970 && year <= 9999)) throw new TypeError(`${name} must be a valid time from 1970 to 9999`);
  return `${time.toISOString().slice(0, 19)}.${fraction.padEnd(6, '0').slice(0, 6)}Z`;
}

/** Checks the value for the revision property `propName`. svn:date also takes a `Date`, or any ISO 8601 time. */
export function revpropValue(propName: unknown, value: unknown, name: string): string | Buffer {
  if (propName !== 'svn:date') return bytes(value, name);
  if (isDate(value)) return svnTime(value, String(value.getUTCMilliseconds()).padStart(3, '0'), name);
  const [, seconds, fraction = '', zone] = (typeof value === 'string' && ISO_TIME.exec(value)) || [];
  // What is in Subversion's form already is its own to judge.
  if (!seconds || (fraction.length === 6 && zone === 'Z')) return bytes(value, name);
  return svnTime(new Date(seconds + zone), fraction, name);
}

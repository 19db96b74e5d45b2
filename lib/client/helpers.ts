import * as check from '../core/checks';
import { usesBundled } from '../core/load-addon';
import { callSync } from '../core/sync';
import type { Mergeinfo } from '../types';

/** A version of Subversion. */
export interface SvnVersion {
  major: number;
  minor: number;
  patch: number;
  /** Such as `'-dev'`; empty for a release. */
  tag: string;
  /** Whether it is the package's own Subversion, and not the system's. */
  bundled: boolean;
}

/** One line of an svn:externals property. */
export interface External {
  /** Where it is checked out, relative to the directory that has the property. */
  targetDir: string;
  /** As written, so perhaps relative, like `^/lib`. */
  url: string;
  /** `null` for HEAD. */
  revision: number | Date | null;
  /** `null` for HEAD. */
  pegRevision: number | Date | null;
}

/** The version of this package. */
export const version: string = require('../../package.json').version;

/** The version of the Subversion libraries that are loaded. */
export const svnVersion: Readonly<SvnVersion> = Object.freeze({
  ...callSync<SvnVersion>('svnVersion').result,
  bundled: usesBundled(),
});

/** Whether Subversion takes `target` for a URL rather than a local path. */
export function isUrl(target: string | URL): boolean {
  return check.looksLikeUrl(check.text(target instanceof URL ? target.href : target, 'target'));
}

/**
 * Appends paths to a URL, and escapes them. Paths in results are not escaped, so use this to make URLs of them.
 *
 * @example
 * joinUrl('svn://host/repo', 'trunk', '100% naïve.txt'); // 'svn://host/repo/trunk/100%25%20na%C3%AFve.txt'
 */
export function joinUrl(base: string | URL, ...paths: string[]): string {
  const args = { base: check.url(base, 'base'), paths: check.arrayOf(check.reposPath)(paths, 'paths') };
  return callSync<string>('joinUrl', args).result;
}

/** Whether `name` is that of a working copy's administrative directory. */
export function isAdmDir(name: string): boolean {
  return callSync<boolean>('isAdmDir', { name: check.text(name, 'name') }).result;
}

/** The name of a working copy's administrative directory: `'.svn'`, unless `setAdmDir` changed it. */
export function getAdmDir(): string {
  return callSync<string>('getAdmDir').result;
}

/** Sets the name of the administrative directory, for the whole process. Call it before any other call. */
export function setAdmDir(name: '.svn' | '_svn'): void {
  callSync('setAdmDir', { name: check.oneOf('.svn', '_svn')(name, 'name') });
}

/** An editor may have put a byte-order mark before a property's value. */
const propText = (text: unknown): string => check.text(text, 'text').replace(/^\uFEFF/, '');

/** Parses the value of an svn:externals property. */
export function parseExternals(text: string): External[] {
  return callSync<null, External>('parseExternals', { text: propText(text) }).records;
}

/** Parses the value of an svn:mergeinfo property. Its ranges can be passed to `Client.merge`. */
export function parseMergeinfo(text: string): Mergeinfo {
  return callSync<Mergeinfo>('parseMergeinfo', { text: propText(text) }).result;
}

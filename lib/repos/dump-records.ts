import type { Readable } from 'node:stream';
import type { Props } from '../types';
import type { PathRevision } from './root-options';

/** The UUID of the repository that was dumped. The oldest format has none. */
export interface DumpUuid {
  type: 'uuid';
  uuid: string;
  /** Of the dump: 2, or 3 if it may have deltas. */
  formatVersion: number;
}

/** A revision. Its nodes follow. */
export interface DumpRevision {
  type: 'revision';
  revision: number;
  author: string | null;
  /** `null` when there is none, or it cannot be parsed. */
  date: Date | null;
  /** A legacy message that is not UTF-8 is decoded with replacement here, and is exact in `props`. */
  message: string | null;
  props: Props;
  /** All headers as they are written, in an object with no prototype. */
  headers: Record<string, string>;
}

/** One change of a file or a directory. A replacement by a copy is often a `'delete'` and then an `'add'`. */
export interface DumpNode {
  type: 'node';
  /** The revision that it belongs to. */
  revision: number;
  /** Without a leading slash; `''` is the root. */
  path: string;
  /** `null` where the dump does not say, as for most deletions. */
  kind: 'file' | 'dir' | null;
  action: 'add' | 'change' | 'delete' | 'replace';
  copyFrom: PathRevision | null;
  /** All of its properties or, with `propDelta`, those that are set. `null` if they stay as they were. */
  props: Props | null;
  propDelta: boolean;
  /** With `propDelta`: the names of the properties that are deleted. */
  deletedProps: string[];
  /** Whether `content` is a delta against the old text, in the svndiff format. */
  textDelta: boolean;
  /** The bytes in `content`. `null` without content, and in the oldest format. */
  textLength: number | null;
  /** Of the whole new text, in hexadecimal. */
  textMd5: string | null;
  textSha1: string | null;
  /** All headers as they are written, in an object with no prototype. */
  headers: Record<string, string>;
  /** `null` if the text stays as it was. Read it before you ask for the next record, which drops what is left. */
  content: Readable | null;
}

/** What `parseDump` yields. */
export type DumpRecord = DumpUuid | DumpRevision | DumpNode;

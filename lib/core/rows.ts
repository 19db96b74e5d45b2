// Records that come in such numbers that the addon sends them as rows without names. Object literals then build them
// several times faster than JSON.parse and a walk for their Dates would.
import type { ChangedPath, LogEntry, Props, PropValue } from '../types';

type Pairs = (string | { v: string })[];

/** What `json::logEntry` writes. */
export type LogRow = [
  revision: number,
  time: number | null,
  revprops: Pairs,
  changes: unknown[] | null,
  mergeDepth: number,
  subtractiveMerge: boolean,
];

function changedPathsOf(cells: unknown[]): ChangedPath[] {
  const changes: ChangedPath[] = [];
  for (let i = 0; i < cells.length; i += cells[i + 5] === null ? 6 : 7) {
    changes.push({
      path: cells[i] as string,
      action: cells[i + 1] as ChangedPath['action'],
      kind: cells[i + 2] as ChangedPath['kind'],
      textModified: cells[i + 3] as boolean | null,
      propsModified: cells[i + 4] as boolean | null,
      copyFrom: cells[i + 5] === null ? null : { path: cells[i + 5] as string, revision: cells[i + 6] as number },
    });
  }
  return changes;
}

const textOf = (value: PropValue | undefined): string | null => (value === undefined ? null : value.toString());

/** The entry for a row. */
export function logEntryOf(row: LogRow): LogEntry {
  const pairs = row[2];
  const revprops: Props = Object.create(null);
  for (let i = 0; i < pairs.length; i += 2) {
    const value = pairs[i + 1] as Pairs[number];
    revprops[pairs[i] as string] = typeof value === 'string' ? value : Buffer.from(value.v, 'base64');
  }
  return {
    revision: row[0],
    author: textOf(revprops['svn:author']),
    date: row[1] === null ? null : new Date(row[1]),
    message: textOf(revprops['svn:log']),
    revprops,
    changedPaths: row[3] && changedPathsOf(row[3]),
    mergeDepth: row[4],
    subtractiveMerge: row[5],
  };
}

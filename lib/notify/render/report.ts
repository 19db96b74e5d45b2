// What a mail says, apart from how a handler shows it.
import type { Diff } from '../diff';
import type { FilterChain } from '../filter-chain';
import { fillUrl, type LinkRule } from '../links';

/** One line of the metadata. `url` has `%s` for the value. */
export interface Fact {
  label: string;
  value: string;
  url?: string;
}

/** The changed paths, with a slash after a directory. */
export interface PathLists {
  modified: string[];
  added: string[];
  removed: string[];
  properties: string[];
}

/** The content of a commit's mail or a review's. */
export interface Report {
  subject: string;
  facts: Fact[];
  message: string[];
  paths: PathLists;
  /** The diff that goes in the body. */
  diff: Diff | null;
}

/** How to show a report. */
export interface Look {
  filters?: FilterChain;
  header?: string;
  footer?: string;
  encoding?: string;
  language?: string;
  cssUrl?: string;
  linkize?: boolean;
  wrapLog?: boolean;
  revisionUrl?: string;
  tickets?: LinkRule[];
}

/** One list of paths under its title. */
export interface PathList {
  title: string;
  paths: string[];
}

/** The lists that have any paths. The titles are the original's, which people's mail rules look for. */
export const titledLists = ({ modified, added, removed, properties }: PathLists): PathList[] =>
  [
    { title: 'Modified Paths', paths: modified },
    { title: 'Added Paths', paths: added },
    { title: 'Removed Paths', paths: removed },
    { title: 'Property Changed', paths: properties },
  ].filter((list) => list.paths.length > 0);

/** A list as plain text, which is also how filters get it. */
export const listLines = ({ title, paths }: PathList): string[] => [
  `${title}:`,
  '-'.repeat(title.length),
  ...paths.map((path) => `    ${path}`),
];

const VALUE_COLUMN = 10;

/** The metadata as plain text, which is also how filters get it. */
export const factLines = (facts: Fact[]): string[] =>
  facts.flatMap(({ label, value, url }) => [
    `${label}:`.padEnd(VALUE_COLUMN) + value,
    ...(url ? [' '.repeat(VALUE_COLUMN) + fillUrl(url, value)] : []),
  ]);

/** A message's lines, without empty ones at the end. */
export function messageLines(message: string): string[] {
  const lines = message.split(/\r\n?|\n/);
  return lines.slice(0, lines.findLastIndex(Boolean) + 1);
}

/** A time in the local zone as Subversion prints it: `2024-03-09 14:05:00 +0100 (Sat, 09 Mar 2024)`. */
export function formatDate(date: Date): string {
  const east = -date.getTimezoneOffset();
  const local = new Date(date.getTime() + east * 60_000);
  const minutes = Math.abs(Math.trunc(east));
  const zone = String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, '0');
  const time = local.toISOString().slice(0, 19).replace('T', ' ');
  return `${time} ${east < 0 ? '-' : '+'}${zone} (${local.toUTCString().slice(0, 16)})`;
}

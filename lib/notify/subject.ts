import { oneLine } from './encodings';
import type { Settings } from './settings';

/** A sentence ends at '. ', but not this early, where it is more likely an abbreviation. */
const SHORTEST_SENTENCE = 10;

/** Servers refuse a mail whose headers run to tens of kilobytes. */
const LONGEST_SENTENCE_BYTES = 8000;

/** The deepest path that all of `paths` are at or below. */
function commonPath(paths: readonly string[]): string {
  const common = paths[0]?.split('/') ?? [];
  for (const path of paths) {
    const names = path.split('/');
    const differs = common.findIndex((name, i) => name !== names[i]);
    if (differs >= 0) common.length = differs;
  }
  return common.join('/');
}

/** The first sentence of a line. */
export function firstSentence(whole: string): string {
  const line = whole.slice(0, new TextEncoder().encodeInto(whole, new Uint8Array(LONGEST_SENTENCE_BYTES)).read);
  const skipped = [...line.slice(0, 2 * SHORTEST_SENTENCE)].slice(0, SHORTEST_SENTENCE).join('').length;
  const stop = line.indexOf('. ', skipped);
  return stop > skipped ? line.slice(0, stop + 1) : line;
}

/** As in the original, it starts afresh after a path that has nothing in common with those before it. */
function contextOf(paths: readonly string[]): string {
  if (paths.length === 1) return paths[0] as string;
  return paths
    .map((path) => path.replace(/\/$/, ''))
    .reduce((context, path) => commonPath([context || path, path]), '');
}

function cutAtWord(subject: string, length: number): string {
  const characters = [...subject];
  if (characters.length <= length) return subject;
  const space = characters.slice(0, length + 1).findLastIndex((character) => /\s/.test(character));
  return space < 0 ? subject : characters.slice(0, space).join('');
}

/** The subject of a commit's mail. `paths` are as svnlook lists them, with a slash after a directory. */
export function subjectOf(settings: Settings, revision: number, firstLine: string, paths: readonly string[]): string {
  const { subjectPrefix = '', noFirstLine, maxSubLength } = settings;
  let subject = subjectPrefix.includes('%d')
    ? subjectPrefix.replace(/%[d%]/g, (mark) => (mark === '%d' ? String(revision) : '%'))
    : `${subjectPrefix}[${revision}] `;
  if (settings.subjectCx) {
    const context = settings.stripCxRegex.reduce((rest, pattern) => rest.replace(pattern, ''), contextOf(paths));
    if (context) subject += noFirstLine ? context : `${context}: `;
  }
  if (!noFirstLine) subject += firstSentence(firstLine);
  return oneLine(maxSubLength ? cutAtWord(subject, maxSubLength) : subject);
}

// Splits a diff at each path. No line of a file can pass for a heading, since each starts with a sign or a space.
import type { Diff } from '../diff';

/** The part of a diff that is about one path. */
export interface Section {
  /** `''` for lines before the first path. */
  path: string;
  action: string;
  /** Such as `from rev 3, trunk/a`. */
  note: string;
  /** Whole lines, its heading included. */
  text: string;
}

const HEADING = /(?<=^|\n)(Modified|Added|Deleted|Copied|Index|Property changes on): ([^\n]*)\n/g;
const RULE_LENGTH = 67;
/** The line below a heading. */
export const RULE = /^(?:={67}|_{67})(?:\n|$)/;

function startSection(action: string, title: string, paths: ReadonlySet<string>): Section {
  const noted = paths.has(title) ? null : /^(.*) \((from rev \d+, .*|added|deleted)\)$/s.exec(title);
  return { action, path: noted?.[1] ?? title, note: noted?.[2] ?? '', text: '' };
}

/** The sections of a diff, some at a time. `paths` are those that the mail lists. */
export async function* splitDiff(diff: Diff, paths: ReadonlySet<string>): AsyncGenerator<Section[]> {
  let current: Section = { action: '', path: '', note: '', text: '' };
  let inProperties = false;

  /** Takes the lines of `text` before `end`, and gives the sections that they complete. */
  function take(text: string, end: number): Section[] {
    const complete: Section[] = [];
    let done = 0;
    for (const { 0: line, 1: action = '', 2: title = '', index } of text.matchAll(HEADING)) {
      if (index >= end) break;
      const next = text.slice(index + line.length, index + line.length + RULE_LENGTH + 1);
      const isProperties = action === 'Property changes on';
      // Among properties, 'Added: name' is about a property.
      const isNewPath: boolean = isProperties
        ? title !== current.path || !current.action
        : !inProperties || RULE.test(next) || (paths.has(title) && !next.startsWith('##'));
      inProperties = isProperties || !isNewPath;
      if (!isNewPath) continue;
      current.text += text.slice(done, index);
      done = index;
      if (current.text) complete.push(current);
      current = startSection(isProperties ? 'Index' : action, title, paths);
    }
    current.text += text.slice(done, end);
    return complete;
  }

  // A heading is known by the line after it, so the last line waits for the next block.
  let lastLine = '';
  for await (const block of diff.blocks()) {
    if (!block) continue;
    const text = lastLine + block;
    const end = text.length > 1 ? text.lastIndexOf('\n', text.length - 2) + 1 : 0;
    yield take(text, end);
    lastLine = text.slice(end);
  }
  if (lastLine) yield [...take(lastLine, lastLine.length), current];
}

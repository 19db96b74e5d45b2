// A diff as HTML, plain or in colour.
import type { Diff } from '../diff';
import { escapeHtml } from './escape';
import type { Inliner } from './inline-styles';

/** The part of a diff that is about one path. */
interface Section {
  /** `''` for lines before the first path. */
  path: string;
  action: string;
  /** Such as `from rev 3, trunk/a`. */
  note: string;
  /** Its heading included. */
  lines: string[];
}

const HEADING = /^(Modified|Added|Deleted|Copied|Index|Property changes on): (.*)$/s;
const RULE = /^(?:={67}|_{67})$/;

function startSection(action: string, title: string, paths: ReadonlySet<string>): Section {
  const noted = paths.has(title) ? null : /^(.*) \((from rev \d+, .*|added|deleted)\)$/s.exec(title);
  return { action, path: noted?.[1] ?? title, note: noted?.[2] ?? '', lines: [] };
}

/** Splits a diff at each path. No line of a file can pass for a heading, since each starts with a sign or a space. */
async function* splitDiff(diff: Diff, paths: ReadonlySet<string>): AsyncGenerator<Section[]> {
  let current: Section = { action: '', path: '', note: '', lines: [] };
  let complete: Section[] = [];
  let inProperties = false;
  const start = (action: string, title: string): void => {
    if (current.lines.length > 0) complete.push(current);
    current = startSection(action, title, paths);
  };
  const take = (line: string, next: string): void => {
    const found = HEADING.exec(line);
    const action = found?.[1];
    const title = found?.[2] ?? '';
    if (action === 'Property changes on') {
      inProperties = true;
      if (title !== current.path || !current.action) start('Index', title);
    } else if (action && (!inProperties || RULE.test(next) || (paths.has(title) && !next.startsWith('##')))) {
      // Among properties, 'Added: name' is about a property.
      inProperties = false;
      start(action, title);
    }
    current.lines.push(line);
  };

  let previous: string | undefined;
  for await (const lines of diff.batches()) {
    for (const line of lines) {
      if (previous !== undefined) take(previous, line);
      previous = line;
    }
    if (complete.length > 0) yield complete;
    complete = [];
  }
  if (previous === undefined) return;
  take(previous, '');
  yield [...complete, current];
}

type LineKind = 'ins' | 'del' | 'cx' | 'lines' | 'info';

const KIND_BY_SIGN: Record<string, LineKind> = { '+': 'ins', '-': 'del', ' ': 'cx', '@': 'lines', '#': 'lines' };
const TAGS: Record<LineKind, string> = {
  ins: '<ins>',
  del: '<del>',
  cx: '<span class="cx">',
  lines: '<span class="lines">',
  info: '<span class="info">',
};
const FILE_CLASSES: Record<string, string> = { Added: 'addfile', Deleted: 'delfile', Copied: 'copfile' };

/** Lines of one kind. One element for them all keeps the inline styles from swelling the mail. */
interface Run {
  kind: LineKind;
  text: string;
}

function runsOf(section: Section): Run[] {
  const runs: Run[] = [];
  let inHunk = false;
  section.lines.forEach((line, i) => {
    const kind = KIND_BY_SIGN[line[0] ?? ''] ?? 'info';
    if (kind === 'lines') inHunk = true;
    const isHeading = i === 0 && section.action !== '' && !line.startsWith('Property');
    const isFileName = !inHunk && /^(?:---|\+\+\+) .*\t/s.test(line);
    if (line === '' || isHeading || isFileName || (kind === 'info' && RULE.test(line))) return;
    const last = runs.at(-1);
    if (last?.kind === kind) last.text += `${line}\n`;
    else runs.push({ kind, text: `${line}\n` });
  });
  return runs;
}

function heading(section: Section, styles: Inliner): string {
  if (!section.action) return '';
  const label = section.action === 'Index' ? '' : `${section.action}: `;
  const revisions = section.lines
    .slice(2, 4)
    .map((line) => /^(?:---|\+\+\+) .*\t.*\(rev (\d+)\)$/s.exec(line)?.[1])
    .filter((revision) => revision && revision !== '0');
  const note = section.note || (revisions.length === 2 ? `r${revisions[0]} to r${revisions[1]}` : '');
  const small = () => note && ` ${styles.element('<small>', () => escapeHtml(note))}`;
  return styles.element('<h4>', () => label + escapeHtml(section.path || '/') + small());
}

function coloredLines(section: Section, styles: Inliner): string {
  const runs = runsOf(section);
  if (runs.length === 0) return '';
  const colored = ({ kind, text }: Run) => styles.element(TAGS[kind], () => escapeHtml(text));
  return `\n${styles.element('<pre class="diff">', () => runs.map(colored).join(''))}`;
}

const coloredBox = (section: Section, styles: Inliner): string =>
  styles.element(
    `<div class="file ${FILE_CLASSES[section.action] ?? 'modfile'}">`,
    () => heading(section, styles) + coloredLines(section, styles),
  );

/** A diff's styled markup, and the anchor of each path in it. Each path is marked up while the next is computed. */
export async function diffHtml(
  diff: Diff,
  paths: ReadonlySet<string>,
  inColor: boolean,
  styles: Inliner,
): Promise<{ html: string; anchors: Map<string, string> }> {
  const anchors = new Map<string, string>();
  const start = styles.style(`<div id="patch">\n<h3>Diff</h3>\n${inColor ? '' : '<pre class="plain">'}`);
  const parts: string[] = [];
  for await (const sections of splitDiff(diff, paths))
    for (const section of sections) {
      const id = `diff-${parts.length}`;
      anchors.set(section.path, id);
      const shown = inColor ? coloredBox(section, styles) : escapeHtml(section.lines.join('\n'));
      parts.push(`<a id="${id}" name="${id}"></a>${shown}`);
    }
  const end = styles.style(`${inColor ? '' : '</pre>'}\n</div>`);
  return { html: parts.length > 0 ? start + parts.join('\n') + end : '', anchors };
}

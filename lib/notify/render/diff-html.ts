// A diff as HTML, plain or in colour.
import { escapeHtml } from './escape';
import type { Inliner } from './inline-styles';

/** The part of a diff that is about one path. */
export interface Section {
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
export function splitDiff(lines: readonly string[], paths: ReadonlySet<string>): Section[] {
  let current: Section = { action: '', path: '', note: '', lines: [] };
  const sections = [current];
  let inProperties = false;
  lines.forEach((line, i) => {
    const found = HEADING.exec(line);
    const action = found?.[1];
    const title = found?.[2] ?? '';
    const next = lines[i + 1] ?? '';
    if (action === 'Property changes on') {
      inProperties = true;
      if (title !== current.path || !current.action) {
        current = startSection('Index', title, paths);
        sections.push(current);
      }
    } else if (action && (!inProperties || RULE.test(next) || (paths.has(title) && !next.startsWith('##')))) {
      // Among properties, 'Added: name' is about a property.
      inProperties = false;
      current = startSection(action, title, paths);
      sections.push(current);
    }
    current.lines.push(line);
  });
  return sections.filter((section) => section.lines.length > 0);
}

const anchor = (index: number): string => `<a id="diff-${index}" name="diff-${index}"></a>`;

/** The diff as it is, with an anchor at each path. */
export function plainDiff(sections: Section[], styles: Inliner): string {
  const parts = sections.map((section, i) => anchor(i) + escapeHtml(section.lines.join('\n')));
  return styles.element('<pre class="plain">', () => parts.join('\n'));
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

/** A box for each path, with added and removed lines in colour. */
export function colorDiff(sections: Section[], styles: Inliner): string {
  const box = (section: Section): string =>
    styles.element(
      `<div class="file ${FILE_CLASSES[section.action] ?? 'modfile'}">`,
      () => heading(section, styles) + coloredLines(section, styles),
    );
  return sections.map((section, i) => anchor(i) + box(section)).join('\n');
}

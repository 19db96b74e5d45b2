// A diff as HTML, plain or in colour.
import type { Diff } from '../diff';
import { piecesOf } from '../pieces';
import { RULE, type Section, splitDiff } from './diff-sections';
import { escapeHtml } from './escape';
import type { Inliner } from './inline-styles';

/** Markup can be fifty times as long as its text. After this much there is no colour, and after twice this, no diff. */
const LONGEST_COLORED = 24_000_000;
const LONGEST_MARKUP = 2 * LONGEST_COLORED;
const LONGEST_RUN = 1_000_000;
const CUT_NOTICE = '\n@@ The rest of the diff is too long for HTML. @@\n';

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
  start: number;
  end: number;
}

/** The stretches of a section that its box shows. */
function* runsOf({ text, action }: Section): Generator<Run> {
  let run: Run | undefined;
  let inHunk = false;
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = text.indexOf('\n', start) + 1;
    const kind = KIND_BY_SIGN[text[start] as string] ?? 'info';
    if (kind === 'lines') inHunk = true;
    if (!inHunk || kind === 'info') {
      const line = text.slice(start, end);
      const isHeading = start === 0 && action !== '' && !line.startsWith('Property');
      if (line === '\n' || isHeading || RULE.test(line) || /^(?:---|\+\+\+) .*\t/s.test(line)) continue;
    }
    if (run?.kind === kind && run.end === start && end - run.start <= LONGEST_RUN) run.end = end;
    else {
      if (run) yield run;
      run = { kind, start, end };
    }
  }
  if (run) yield run;
}

function heading(section: Section, styles: Inliner): string {
  if (!section.action) return '';
  const label = section.action === 'Index' ? '' : `${section.action}: `;
  const revisions = section.text
    .split('\n', 4)
    .slice(2)
    .map((line) => /^(?:---|\+\+\+) [^\t]*\t.*\(rev (\d+)\)$/s.exec(line)?.[1])
    .filter((revision) => revision && revision !== '0');
  const note = section.note || (revisions.length === 2 ? `r${revisions[0]} to r${revisions[1]}` : '');
  const small = () => note && ` ${styles.element('<small>', () => escapeHtml(note))}`;
  return styles.element('<h4>', () => label + escapeHtml(section.path || '/') + small());
}

/** Marks up one section after another, within the lengths allowed. */
class DiffWriter {
  #length = 0;
  #isCut = false;

  constructor(
    private readonly styles: Inliner,
    private readonly inColor: boolean,
  ) {}

  /** Whether there is no room for more. */
  get isCut(): boolean {
    return this.#isCut;
  }

  section(section: Section, id: string): string {
    const { styles } = this;
    const before = this.#length;
    const box = () => heading(section, styles) + this.#coloredLines(section);
    const shown = this.inColor
      ? styles.element(`<div class="file ${FILE_CLASSES[section.action] ?? 'modfile'}">`, box)
      : this.#escaped(section.text).slice(0, -1);
    const html = `<a id="${id}" name="${id}"></a>${shown}`;
    this.#length = before + html.length;
    return html;
  }

  /** As much of the text as fits. */
  #escaped(text: string): string {
    let html = '';
    for (const piece of piecesOf(text)) {
      if (this.#isCut) break;
      const markup = escapeHtml(piece);
      this.#length += markup.length;
      this.#isCut = this.#length > LONGEST_MARKUP;
      html += this.#isCut ? CUT_NOTICE : markup;
    }
    return html;
  }

  #coloredLines(section: Section): string {
    const { styles } = this;
    let isEmpty = true;
    const html = styles.element('<pre class="diff">', () => {
      const parts: string[] = [];
      for (const { kind, start, end } of runsOf(section)) {
        const before = this.#length;
        const isPlain = before > LONGEST_COLORED;
        const text = section.text.slice(start, isPlain ? undefined : end);
        const part = styles.element(TAGS[isPlain ? 'cx' : kind], () => this.#escaped(text));
        this.#length = before + part.length;
        parts.push(part);
        isEmpty = false;
        if (isPlain || this.#isCut) break;
      }
      return parts.join('');
    });
    return isEmpty ? '' : `\n${html}`;
  }
}

/** A diff's styled markup, and the anchor of each path in it. Each path is marked up while the next is computed. */
export async function diffHtml(
  diff: Diff,
  paths: ReadonlySet<string>,
  inColor: boolean,
  styles: Inliner,
): Promise<{ html: string; anchors: Map<string, string> }> {
  const anchors = new Map<string, string>();
  const start = styles.style(`<div id="patch">\n<h3>Diff</h3>\n${inColor ? '' : '<pre class="plain">'}`);
  const writer = new DiffWriter(styles, inColor);
  const parts: string[] = [];
  for await (const sections of splitDiff(diff, paths))
    for (const section of sections) {
      if (writer.isCut) break;
      const id = `diff-${parts.length}`;
      anchors.set(section.path, id);
      parts.push(writer.section(section, id));
    }
  const end = styles.style(`${inColor ? '' : '</pre>'}\n</div>`);
  return { html: parts.length > 0 ? start + parts.join('\n') + end : '', anchors };
}

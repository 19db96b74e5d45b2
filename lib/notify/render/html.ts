import { namesUtf8, withoutByteOrderMark } from '../encodings';
import type { TextPart } from '../filter-chain';
import { hrefFor } from '../links';
import { diffHtml } from './diff-html';
import { escapeHtml, link } from './escape';
import { Inliner, parseCss, type StyleRule } from './inline-styles';
import { linker, linkMarkup } from './linkify';
import { type Fact, factLines, type Look, listLines, type PathList, type Report, titledLists } from './report';
import { STYLES } from './styles';

/** A browser drops the first line break of a `pre`, which must not be the text's own. */
const preformatted = (html: string, attributes = ''): string =>
  `<pre${attributes}>${html.startsWith('\n') ? '\n' : ''}${html}</pre>`;

/** The administrator's own header or footer. */
const banner = (id: string, text: string | undefined): string[] =>
  text ? [`<div id="${id}">${text.startsWith('<') ? text : escapeHtml(text)}</div>`] : [];

const withoutSlash = (path: string): string => path.replace(/\/$/, '');

function documentStart(subject: string, { language, cssUrl, encoding = 'UTF-8' }: Look): string[] {
  return [
    '<!DOCTYPE html>',
    language ? `<html lang="${escapeHtml(language.replaceAll('_', '-'))}">` : '<html>',
    '<head>',
    // For a saved copy. Another encoding may yet give way to UTF-8, so only the MIME header can name it.
    ...(namesUtf8(encoding) ? ['<meta charset="utf-8">'] : []),
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeHtml(subject)}</title>`,
    ...(cssUrl ? [`<link rel="stylesheet" type="text/css" href="${escapeHtml(cssUrl)}">`] : []),
    '</head>',
    '<body>',
  ];
}

function factTable(facts: Fact[]): string {
  const rows = facts.map(
    ({ label, value, url }) =>
      `<tr><th>${label}</th><td>${link(url && value && hrefFor(url, value), escapeHtml(value))}</td></tr>`,
  );
  return `<table class="meta">\n${rows.join('\n')}\n</table>`;
}

function pathList({ title, paths }: PathList, anchors: Map<string, string> | undefined): string {
  const items = paths.map((path) => {
    const anchor = anchors?.get(withoutSlash(path));
    return `<li>${link(anchor && `#${anchor}`, escapeHtml(path))}</li>`;
  });
  return `<h3>${escapeHtml(title)}</h3>\n<ul class="paths">\n${items.join('\n')}\n</ul>`;
}

/** The list in a filter's lines, if they still have that form. */
function listIn([title = '', dashes = '', ...paths]: string[]): PathList | null {
  if (!/^-+$/.test(dashes)) return null;
  return { title: title.replace(/:$/, ''), paths: paths.map((path) => path.replace(/^ {4}/, '')) };
}

/** A part as `show` makes it, or as the filters do. */
async function part(
  name: TextPart,
  lines: string[],
  { filters }: Look,
  show: (lines: string[], isChanged: boolean) => string,
  finish = (html: string) => html,
): Promise<string> {
  if (!filters?.has(name)) return show(lines, false);
  const result = await filters.linesOrMarkup(name, lines);
  return Array.isArray(result) ? show(result, result.join('\n') !== lines.join('\n')) : finish(result.html);
}

const asText = (lines: string[]): string =>
  lines.length > 0 ? preformatted(escapeHtml(lines.join('\n')), ' class="plain"') : '';

async function logMessage(message: string[], look: Look): Promise<string> {
  const linkText = linker(look);
  const show = (lines: string[]): string => {
    const text = lines.join('\n');
    if (!look.wrapLog) return preformatted(linkText(text));
    const paragraphs = text.split(/\n\s*\n/);
    return paragraphs.map((paragraph) => `<p>${linkText(paragraph)}</p>`).join('\n');
  };
  const html = await part('logMessage', message, look, show, (markup) => linkMarkup(markup, linkText));
  return `<h3>Log Message</h3>\n<div id="logmsg">${html}</div>`;
}

async function styleSheet({ filters }: Look): Promise<{ rules: readonly StyleRule[]; rest: string }> {
  if (!filters?.has('css')) return { rules: STYLES, rest: '' };
  const lines = STYLES.map(([selector, declarations]) => `${selector} { ${declarations} }`);
  return parseCss((await filters.lines('css', lines)).map(withoutByteOrderMark).join('\n'));
}

/** The HTML body, with its styles inline. */
export async function renderHtml(report: Report, look: Look, inColor: boolean): Promise<string> {
  const markup = async (name: 'startHtml' | 'startBody' | 'endBody', lines: string[]): Promise<string> =>
    (look.filters ? await look.filters.lines(name, lines) : lines).map(withoutByteOrderMark).join('\n');
  const lists = titledLists(report.paths);
  const paths = new Set(lists.flatMap((list) => list.paths.map(withoutSlash)));

  const parts = [await markup('startHtml', documentStart(report.subject, look))];
  const { rules, rest } = await styleSheet(look);
  if (rest) parts.push(`<style>\n${rest}\n</style>`);
  parts.push(
    await markup('startBody', ['<div id="msg">', ...banner('header', look.header)]),
    await part('metadata', factLines(report.facts), look, (lines, isChanged) =>
      isChanged ? asText(lines) : factTable(report.facts),
    ),
    await logMessage(report.message, look),
  );
  const styles = new Inliner(rules);
  const start = styles.style(parts.join('\n'));
  // Before the lists, which link to it.
  const diff = report.diff && (await diffHtml(report.diff, paths, inColor, styles));
  const show = (lines: string[]): string => {
    const shown = listIn(lines);
    return shown ? pathList(shown, diff?.anchors) : asText(lines);
  };
  let pathLists = '';
  for (const list of lists) pathLists += styles.style(`${await part('fileLists', listLines(list), look, show)}\n`);
  const end = await markup('endBody', [...banner('footer', look.footer), '</div>', '</body>', '</html>']);
  return `${start}\n${pathLists}${diff?.html ?? ''}\n${styles.style(end)}\n`;
}

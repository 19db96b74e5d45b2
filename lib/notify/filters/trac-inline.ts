// Trac's formatting within a line: font styles and links.
import { escapeForUrl, isSafeUrl } from '../links';
import { escapeHtml, link } from '../render/escape';
import { trimUrl } from '../render/linkify';

const STYLE_TAGS = new Map([
  ["'''", 'strong'],
  ['**', 'strong'],
  ["''", 'em'],
  ['__', 'u'],
  ['~~', 's'],
  ['^', 'sup'],
  [',,', 'sub'],
]);

/** Where each kind of TracLink points, below the site. */
const REALMS = new Map([
  ['ticket', 'ticket/'],
  ['changeset', 'changeset/'],
  ['report', 'report/'],
  ['milestone', 'milestone/'],
  ['wiki', 'wiki/'],
  ['source', 'browser/'],
  ['browser', 'browser/'],
  ['log', 'log/'],
]);

// The repeats are bounded, so that a line of openers takes linear time.
const TOKEN = new RegExp(
  `!?(?:${[
    /\{\{\{(?<braced>.{0,500}?)\}\}\}|`(?<ticked>[^`]{0,500})`/,
    /(?<lineBreak>\[\[(?:BR|br)\]\])/,
    /(?<style>'''|''|\*\*|__|~~|\^|,,)/,
    /\[(?<target>[a-z+]{2,12}:[^\s\]]{1,500})(?: (?<label>[^\]]{1,500}))?\]/,
    /\b(?<bare>[a-z+]{2,12}:[^\s<>"`|]{1,2000})/,
    /(?<![\w&])#(?<ticket>\d+)\b|\{(?<report>\d+)\}/,
    /\br(?<range>\d+:\d+)\b|\[(?<bracketedRange>\d+:\d+)\]/,
    /\br(?<revision>\d+)\b|\[(?<changeset>\d+)\]/,
    /(?<![\w/.])(?<page>(?:[A-Z][a-z]+){2,})\b/,
  ]
    .map((pattern) => pattern.source)
    .join('|')})`,
  'g',
);

function urlOf(target: string, site: string | undefined): string | null {
  if (isSafeUrl(target)) return target;
  const [, realm = '', id = ''] = /^(\w+):\/?(.+)$/.exec(target) ?? [];
  const folder = REALMS.get(realm);
  return site && folder ? `${site.replace(/\/$/, '')}/${folder}${escapeForUrl(id)}` : null;
}

function linkFor(text: string, groups: Record<string, string | undefined>, site: string | undefined): string {
  const { target, label, bare, ticket, report, page } = groups;
  if (target) {
    const url = urlOf(target, site);
    return link(url, escapeHtml(url ? (label ?? target) : text));
  }
  if (bare) {
    const trimmed = trimUrl(bare);
    return link(urlOf(trimmed, site), escapeHtml(trimmed)) + escapeHtml(bare.slice(trimmed.length));
  }
  const [from, to] = (groups.range ?? groups.bracketedRange)?.split(':') ?? [];
  if (from) return link(site && `${site.replace(/\/$/, '')}/log/?rev=${to}&stop_rev=${from}`, text);
  const short = ticket
    ? `ticket:${ticket}`
    : report
      ? `report:${report}`
      : page
        ? `wiki:${page}`
        : `changeset:${groups.revision ?? groups.changeset}`;
  return link(urlOf(short, site), text);
}

/** Opens a style, or closes it and reopens those inside it, so that the tags always nest. */
function toggle(open: string[], tag: string): string {
  if (!open.includes(tag)) {
    open.push(tag);
    return `<${tag}>`;
  }
  const closed = open.splice(open.indexOf(tag));
  const reopened = closed.slice(1).map((inner) => toggle(open, inner));
  return (
    closed
      .reverse()
      .map((inner) => `</${inner}>`)
      .join('') + reopened.join('')
  );
}

/** One line of Trac's wiki text as HTML. Links to Trac itself need the `site`. */
export function tracInline(line: string, site: string | undefined): string {
  const open: string[] = [];
  let html = '';
  let done = 0;
  for (const { 0: text, index, groups = {} } of line.matchAll(TOKEN)) {
    html += escapeHtml(line.slice(done, index));
    done = index + text.length;
    const code = groups.braced ?? groups.ticked;
    const tag = STYLE_TAGS.get(groups.style ?? '');
    if (text.startsWith('!')) html += escapeHtml(text.slice(1));
    else if (code !== undefined) html += `<code>${escapeHtml(code)}</code>`;
    else if (groups.lineBreak) html += '<br>';
    // A mark with no partner, as in '2^8', is text.
    else if (tag) html += open.includes(tag) || line.includes(text, done) ? toggle(open, tag) : escapeHtml(text);
    else html += linkFor(text, groups, site);
  }
  return (
    html +
    escapeHtml(line.slice(done)) +
    open
      .reverse()
      .map((tag) => `</${tag}>`)
      .join('')
  );
}

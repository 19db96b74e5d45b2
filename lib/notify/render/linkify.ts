// Puts links into a log message. All are found in the plain text, so none can end up inside another.
import { findReferences, hrefFor, isSafeUrl, revisionRule } from '../links';
import { escapeHtml, link, unescapeHtml } from './escape';
import type { Look } from './report';

interface Found {
  start: number;
  end: number;
  url: string | null;
}

// The repeats are bounded, so that a long word takes linear time.
const URLS = /\b[a-z][a-z+]{1,11}:\/\/[^\s<>"`]{1,2000}/gi;
const ADDRESSES = /(?<![\w.+-])\w[\w.+-]{0,63}@[a-z\d-]{1,63}(?:\.[a-z\d-]{1,63}){1,8}/gi;

/** Without the punctuation of the sentence around it. */
export function trimUrl(url: string): string {
  const surplus = (open: string, close: string): number => url.split(close).length - url.split(open).length;
  const unmatched: Record<string, number> = { ')': surplus('(', ')'), ']': surplus('[', ']') };
  let end = url.length;
  for (; end > 0; end--) {
    const last = url[end - 1] as string;
    const left = unmatched[last] ?? 0;
    if (left > 0) unmatched[last] = left - 1;
    else if (!".,;:!?'".includes(last)) break;
  }
  return url.slice(0, end);
}

function bareLinks(text: string): Found[] {
  const urls = [...text.matchAll(URLS)].map(({ 0: found, index }) => {
    const url = trimUrl(found);
    return { start: index, end: index + url.length, url: isSafeUrl(url) ? url : null };
  });
  const addresses = [...text.matchAll(ADDRESSES)].map(({ 0: address, index }) => ({
    start: index,
    end: index + address.length,
    url: `mailto:${address}`,
  }));
  return [...urls, ...addresses];
}

/** Turns text into markup with the links that `look` asks for. */
export function linker({ linkize, revisionUrl, tickets = [] }: Look): (text: string) => string {
  const rules = revisionUrl ? [revisionRule(revisionUrl), ...tickets] : tickets;
  return (text) => {
    const references = rules.flatMap(({ pattern, url }) =>
      findReferences(text, pattern).map((found) => ({ ...found, url: hrefFor(url, found.id) })),
    );
    const all = [...(linkize ? bareLinks(text) : []), ...references].sort((a, b) => a.start - b.start);
    let html = '';
    let done = 0;
    for (const { start, end, url } of all) {
      if (start < done) continue;
      html += escapeHtml(text.slice(done, start)) + link(url, escapeHtml(text.slice(start, end)));
      done = end;
    }
    return html + escapeHtml(text.slice(done));
  };
}

/** Adds links to the text of a filter's markup, except in links and code. */
export function linkMarkup(html: string, linkText: (text: string) => string): string {
  let depth = 0;
  return html
    .split(/(<[^<>]*>|&(?!amp;|lt;|gt;|quot;|#39;)#?\w+;)/)
    .map((piece, i) => {
      if (i % 2 === 0) return depth > 0 ? piece : linkText(unescapeHtml(piece));
      if (/^<\/?(?:a|code|pre|style)[\s>]/i.test(piece)) depth += piece[1] === '/' ? -1 : 1;
      return piece;
    })
    .join('');
}

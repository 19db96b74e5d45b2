// Finds what can be linked in a log message.
import { perlRegex } from './perl-regex';

/** Links each match of `pattern`. Group 1 is the link's text, and group 2, or else group 1, goes into `url`. */
export interface LinkRule {
  pattern: RegExp;
  url: string;
}

/** A stretch of a text, and what it refers to. */
export interface Reference {
  start: number;
  end: number;
  id: string;
}

const NUMBER = String.raw`\s*(?:#\s*)?(\d+)`;

/** How each tracker's tickets are written, as Perl patterns. */
export const TICKET_SYSTEMS = new Map([
  ['rt', String.raw`\b((?:rt|rt-ticket:?|ticket:?)${NUMBER})\b`],
  ['bugzilla', String.raw`\b(bug${NUMBER})\b`],
  ['jira', String.raw`\b([a-z0-9]+-\d+)\b`],
  ['gnats', String.raw`\b(pr\s*(\d+))\b`],
]);

/** Links `r12`, `rev 12` and `Revision #12`. */
export const revisionRule = (url: string): LinkRule => ({
  pattern: perlRegex(String.raw`\b((?:r|rev(?:ision)?\s*(?:#\s*)?)(\d+))\b`, 'revisions', 'gi'),
  url,
});

/** The matches of a rule's pattern. */
export function findReferences(text: string, pattern: RegExp): Reference[] {
  return [...text.matchAll(pattern)]
    .filter(([whole]) => whole !== '')
    .map(({ 0: whole, 1: first, 2: second, index }) => {
      const label = first && whole.includes(first) ? first : whole;
      const start = index + whole.indexOf(label);
      return { start, end: start + label.length, id: second ?? first ?? whole };
    });
}

/** Puts `value` in the place of `%s`. Escapes such as `%20` stay as they are. */
export const fillUrl = (template: string, value: string): string =>
  template.replace(/%(?:1\$)?s|%%|%d(?![\da-f])/gi, (mark) =>
    mark === '%%' ? '%' : mark.endsWith('s') || mark === '%d' ? value : mark,
  );

/** Whether a URL that a committer wrote can be a link. */
export const isSafeUrl = (url: string): boolean =>
  /^(?:(?:https?|s?ftps?|svn(?:\+\w+)?|git|ssh|ircs?):\/\/|mailto:)/i.test(url);

/** Escapes a committer's text for a URL's path or query. */
export const escapeForUrl = (value: string): string =>
  value.replace(/[^\w.~@/:-]+/g, (unsafe) => Buffer.from(unsafe).toString('hex').toUpperCase().replace(/../g, '%$&'));

/** `fillUrl` for a link in HTML, or `null` if the value would choose a scheme that is not safe. */
export function hrefFor(template: string, value: string): string | null {
  if (/^(?:[a-z][a-z\d+.-]*:|\/)/i.test(template)) return fillUrl(template, escapeForUrl(value));
  const url = fillUrl(template, value);
  return isSafeUrl(url) ? url : null;
}

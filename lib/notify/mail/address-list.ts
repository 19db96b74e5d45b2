// Reads a list of addresses. Parsers made for received mail guess at what is unclear, mostly by taking an address for
// part of a name. Here that would cost someone their mail, so each word is accounted for, or the list is refused.
import { domainToASCII } from 'node:url';
import { oneLine } from '../encodings';

/** An address, and the name that goes with it or `''`. An address without `@` is a local user's. */
export interface Mailbox {
  name: string;
  address: string;
}

/** A longer name is cut. */
export const MAX_NAME_LENGTH = 200;
const MAX_ADDRESS_LENGTH = 254;

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const QUOTED_PARTS = new RegExp(QUOTED, 'g');
const COMMENT = String.raw`\((?:[^()\\]|\\.|\([^()]*\))*\)`;
const WORD = String.raw`(?:${QUOTED}|@\[[^\s[\]]*\]|[^\s"(),:;<>])+`;
const TOKEN = new RegExp(String.raw`\s*(${COMMENT}|<[^<>]*>|[,:;]|${WORD})`, 'gy');
const ADDRESS = /^(?:[^\s\p{Cc}"(),:;<>@[\\\]]+|"[^\p{Cc}"\\<>]+")(?:@[\p{L}\p{M}\p{N}_.:[\]-]+)?$/u;

/** An address as servers take it: an international domain is in Punycode. */
export const withAsciiDomain = (address: string): string =>
  address.replace(/(?<=@)[^@"]+$/, (domain) => (/\P{ASCII}/u.test(domain) ? domainToASCII(domain) : domain));

/** Whether this is one address, with no name. */
export const isAddress = (text: string): boolean =>
  text.length <= MAX_ADDRESS_LENGTH && ADDRESS.test(text) && ADDRESS.test(withAsciiDomain(text));

const unquoted = (word: string): string => word.replace(/\\(["\\()])|"/g, '$1');
const hasDomain = (word: string): boolean => /.@./.test(word.replace(QUOTED_PARTS, 'q'));
const couldBeAccount = (word: string): boolean => /^[a-z_][\w.+-]*$/.test(word);

/** The mailboxes in the tokens between two commas, or `null` if it is not clear who is meant. */
function mailboxesIn(tokens: string[]): Mailbox[] | null {
  const comments = tokens.filter((token) => token.startsWith('(')).map((token) => token.slice(1, -1));
  const words = tokens.filter((token) => !token.startsWith('('));
  const last = words.pop();
  if (last === undefined) return comments.length > 0 ? null : [];
  const isBracketed = (word: string): boolean => word.startsWith('<');
  const addressIn = (word: string): string =>
    isBracketed(word) ? word.slice(1, -1).trim() : word.replace(/^"([^"]+@[^"]+)"$/, '$1');
  const address = addressIn(last);
  if (words.length > 0 && words[0] !== address && [...words, last].every(hasDomain))
    return [...words, last].map((word) => ({ name: '', address: addressIn(word) }));
  if (words.some((word) => isBracketed(word) || (hasDomain(word) && word.toLowerCase() !== address.toLowerCase())))
    return null;
  if (words.length > 0 && !isBracketed(last) && (!hasDomain(last) || words.some(couldBeAccount))) return null;
  const name = (words.length > 0 ? words : comments).map(unquoted).join(' ').trim();
  return [{ name: name.slice(0, MAX_NAME_LENGTH), address }];
}

/** The mailboxes in a list with commas. Anything else is a TypeError that has `name`. */
export function parseAddresses(list: string, name: string): Mailbox[] {
  const refuse = (): never => {
    throw new TypeError(`${name} has '${oneLine(list)}', which is not a mail address or a list of them with commas`);
  };
  const text = list.trim();
  if (/[\r\n]/.test(text)) refuse();
  const entries: string[][] = [];
  let entry: string[] = [];
  let length = 0;
  for (const [whole, token = ''] of text.matchAll(TOKEN)) {
    length += whole.length;
    if (token === ',' || token === ';') entries.push(entry);
    // A colon ends the name of a group.
    if (token === ':' && entry.some(hasDomain)) refuse();
    if (',;:'.includes(token)) entry = [];
    else entry.push(token);
  }
  if (length < text.length) refuse();
  const mailboxes = [...entries, entry].flatMap((tokens) => mailboxesIn(tokens) ?? refuse());
  return mailboxes.every(({ address }) => isAddress(address)) ? mailboxes : refuse();
}

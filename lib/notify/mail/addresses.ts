import { hostname, userInfo } from 'node:os';
import { oneLine } from '../encodings';

/** An address, and the name that goes with it or `''`. An address without `@` is a local user's. */
export interface Mailbox {
  name: string;
  address: string;
}

const MAX_ADDRESS_LENGTH = 254;
const MAX_NAME_LENGTH = 200;
const SIMPLE_ADDRESS = /^\w[\w.+'-]{0,63}(?:@[a-z\d][a-z\d.-]{0,188})?$/i;
const ANY_ADDRESS = /^(?:[^\s\p{Cc}"(),:;<>@[\\\]]+|"[^\p{Cc}"\\<>]+")(?:@[\p{L}\p{N}_.:[\]-]+)?$/u;

/** The mailboxes in a list with commas. One that is not an address is a TypeError that has `name`. */
export function parseAddresses(list: string, name: string): Mailbox[] {
  if (SIMPLE_ADDRESS.test(list)) return [{ name: '', address: list }];
  // The form of an author's own mailbox, which spares a hook the loading of the full parser.
  const [, shown, own = ''] = /^"([^"\\\p{Cc}]{1,200})" <(.+)>$/u.exec(list) ?? [];
  if (shown && SIMPLE_ADDRESS.test(own)) return [{ name: shown, address: own }];
  const refuse = (): never => {
    throw new TypeError(`${name} has '${oneLine(list)}', which is not a mail address or a list of them with commas`);
  };
  if (/[\r\n]/.test(list.trim())) refuse();
  // Addresses with only spaces between them would be read as one address and its name.
  const words = list
    .trim()
    .split(/[\s,;]+/)
    .filter(Boolean);
  if (words.every((word) => word.includes('@') && SIMPLE_ADDRESS.test(word)))
    return words.map((address) => ({ name: '', address }));
  const parse: typeof import('nodemailer/lib/addressparser').default = require('nodemailer/lib/addressparser');
  return parse(list, { flatten: true }).map((found) => {
    const mailbox = found.address ? found : { name: '', address: found.name };
    if (mailbox.address.length > MAX_ADDRESS_LENGTH || !ANY_ADDRESS.test(mailbox.address)) refuse();
    return { name: mailbox.name.slice(0, MAX_NAME_LENGTH), address: mailbox.address };
  });
}

/** A mailbox as `parseAddresses` reads it, not yet encoded. */
export const formatMailbox = ({ name, address }: Mailbox): string =>
  name ? `"${name.replace(/["\\]/g, '\\$&')}" <${address}>` : address;

/** Each recipient in `lists`, once. */
export function recipientsIn(lists: readonly string[], name: string): string[] {
  const byAddress = new Map<string, string>();
  for (const mailbox of lists.flatMap((list) => parseAddresses(list, name)))
    if (!byAddress.has(mailbox.address)) byAddress.set(mailbox.address, formatMailbox(mailbox));
  return [...byAddress.values()];
}

/** An address with a domain: this host's, if it had none. */
export const qualified = (address: string): string => (address.includes('@') ? address : `${address}@${hostname()}`);

/** The name of the account that this process runs as. */
export function accountName(): string {
  try {
    return userInfo().username;
  } catch {
    return 'nobody';
  }
}

/** One mailbox for an author, whatever the name holds. A name that cannot be an address is shown beside one. */
export function senderFor(author: string, domain: string | undefined): string {
  const name = oneLine(author).trim().slice(0, MAX_NAME_LENGTH) || accountName();
  const [, shown = '', own = name] = /^([^<>]*)<([^<>]+@[^<>]+)>$/.exec(name) ?? [];
  const isAddress = SIMPLE_ADDRESS.test(own) && !/\.(\.|@|$)/.test(own);
  const local = isAddress
    ? own
    : name
        .normalize('NFKD')
        .replace(/\p{M}/gu, '')
        .replace(/[^\w+-]+|^[+-]/g, '_')
        .slice(0, 64) || '_';
  return formatMailbox({
    name: isAddress ? shown.trim() : name,
    address: domain && !local.includes('@') ? `${local}@${domain}` : local,
  });
}

/** The one mailbox in `given`. Hooks make it of the author's name, so anything else is taken for an author. */
export function senderIn(given: string, domain: string | undefined): string {
  try {
    const [only, ...others] = parseAddresses(given, 'from');
    if (only && others.length === 0) return formatMailbox(only);
  } catch {
    // Not an address.
  }
  return senderFor(given, domain);
}

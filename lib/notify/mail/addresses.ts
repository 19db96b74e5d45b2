import { hostname, userInfo } from 'node:os';
import { oneLine } from '../encodings';
import { isAddress, MAX_NAME_LENGTH, type Mailbox, parseAddresses, withAsciiDomain } from './address-list';

const SIMPLE_ADDRESS = /^\w[\w.+'-]{0,63}(?:@[a-z\d][a-z\d.-]{0,188})?$/i;

/** A mailbox as `parseAddresses` reads it, not yet encoded. */
export const formatMailbox = ({ name, address }: Mailbox): string =>
  name ? `"${name.replace(/["\\]/g, '\\$&')}" <${address}>` : address;

/** The first mailbox with each address, however its domain is spelt. */
export function distinct(mailboxes: readonly Mailbox[]): Mailbox[] {
  const byAddress = new Map<string, Mailbox>();
  for (const mailbox of mailboxes) {
    const key = withAsciiDomain(mailbox.address).replace(/@[^@"]+$/, (domain) => domain.toLowerCase());
    if (!byAddress.has(key)) byAddress.set(key, mailbox);
  }
  return [...byAddress.values()];
}

/** Each recipient in `lists`, once. */
export const recipientsIn = (lists: readonly string[], name: string): string[] =>
  distinct(lists.flatMap((list) => parseAddresses(list, name))).map(formatMailbox);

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
  const isUsable = isAddress(own) && SIMPLE_ADDRESS.test(withAsciiDomain(own)) && !/\.(\.|@|$)/.test(own);
  const local = isUsable
    ? own
    : name
        .normalize('NFKD')
        .replace(/\p{M}/gu, '')
        .replace(/[^\w+-]+|^[+-]/g, '_')
        .slice(0, 64) || '_';
  return formatMailbox({
    name: isUsable ? shown.trim() : name,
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

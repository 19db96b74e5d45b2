// Makes a MIME message of headers, bodies and attachments.
import { isAscii } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { domainToASCII } from 'node:url';
import { encodeWord, encodeWords, foldLines, quoteString } from 'nodemailer/lib/mime-funcs';
import { encodeText, oneLine } from '../encodings';
import { type Mailbox, parseAddresses, withAsciiDomain } from './address-list';
import { distinct, formatMailbox, qualified } from './addresses';
import type { Attachment, Mail } from './message';
import type { Header, Leaf } from './mime-tree';
import { isHeaderName, type MailSettings } from './settings';

/** One rendering of a mail's content. */
export interface Body {
  contentType: string;
  text: string;
}

const MAX_LINE_BYTES = 998;
const ENCODED_WORD_LENGTH = 52;
/** Quoted-printable stays legible, but base64 is many times faster. */
const MAX_QUOTED_PRINTABLE_BYTES = 65_536;
const ADDRESS_HEADER = /^(?:from|sender|reply-to|errors-to|to|cc|bcc)$/i;
/** These have addresses too, which would be lost in encoded words. In ASCII, they go as they are given. */
const OTHER_ADDRESS_HEADER =
  /^(?:resent-(?:from|sender|to|cc)|mail-(?:followup|reply)-to|(?:disposition-notification|return-receipt)-to)$/;
/** Headers that a mail has only once, so that a later one replaces an earlier one. */
const SINGLE_HEADER = /^(?:from|sender|reply-to|errors-to|subject|date|message-id|mime-version|x-mailer)$/i;

/** Text that would fold into a line that is too long, or into a blank one, which some take for the headers' end. */
const isUnfoldable = (text: string): boolean =>
  /\s{60}/.test(text) || (text.length > 800 && text.split(/(?<=\S)(?=\s)/).some((word) => word.length > 800));

function encodeMailbox({ name, address }: Mailbox): string {
  const ascii = withAsciiDomain(address);
  if (!name) return ascii;
  const isPlain = /^[ -~]*$/.test(name) && !name.includes('=?') && !isUnfoldable(name);
  return `${isPlain ? quoteString(name) : encodeWord(name, 'Q', ENCODED_WORD_LENGTH)} <${ascii}>`;
}

function encodeValue(key: string, text: string): string {
  if (OTHER_ADDRESS_HEADER.test(key) && /\P{ASCII}/u.test(text))
    return parseAddresses(text, `The ${key} header`).map(encodeMailbox).join(', ');
  const encoding = Buffer.byteLength(text) > 1.5 * text.length ? 'B' : 'Q';
  // A committer's '=?' would otherwise be decoded by the reader.
  return isUnfoldable(text) || (key === 'subject' && text.includes('=?'))
    ? encodeWord(text, encoding, ENCODED_WORD_LENGTH)
    : encodeWords(text, encoding, ENCODED_WORD_LENGTH, true);
}

function hasLongLine(content: Buffer): boolean {
  for (let start = 0; start < content.length; ) {
    const next = content.indexOf(0x0a, start) + 1 || content.length;
    if (next - start > MAX_LINE_BYTES) return true;
    start = next;
  }
  return false;
}

// In every encoding that mail is sent in, line ends are ASCII's.
const withCrlf = (bytes: Buffer): Buffer => Buffer.from(bytes.toString('latin1').replaceAll('\n', '\r\n'), 'latin1');

/** Drops each CR, in place. Only line ends have any. */
function withLf(message: Buffer): Buffer {
  let length = 0;
  for (let start = 0; start < message.length; ) {
    const found = message.indexOf(0x0d, start);
    const end = found < 0 ? message.length : found;
    length += message.copy(message, length, start, end);
    start = end + 1;
  }
  return message.subarray(0, length);
}

const partHeaders = ({ language }: MailSettings): Header[] => (language ? [['Content-Language', language]] : []);

function bodyLeaf({ contentType, text }: Body, settings: MailSettings): Leaf {
  const { content, charset } = encodeText(text.replace(/\r\n?/g, '\n'), settings.encoding || 'UTF-8');
  const ascii = isAscii(content);
  // sendmail converts 8-bit text for a server that needs it. Over SMTP, nobody would.
  const asItIs = (ascii || !settings.smtp) && !content.includes(0) && !hasLongLine(content);
  const encoded = content.length > MAX_QUOTED_PRINTABLE_BYTES ? 'base64' : 'quoted-printable';
  return {
    contentType: `${contentType}; charset=${charset}`,
    transferEncoding: asItIs ? (ascii ? '7bit' : '8bit') : encoded,
    content: asItIs && !settings.smtp ? content : withCrlf(content),
    headers: partHeaders(settings),
  };
}

/** Most commit mail is one body that needs no encoding. It is spared nodemailer's builder, which is slow to load. */
async function build(headers: Header[], bodies: Leaf[], attachments: Leaf[]): Promise<Buffer> {
  const [only] = bodies;
  if (only?.transferEncoding.endsWith('bit') && bodies.length + attachments.length === 1) {
    const own = [
      ['Content-Type', only.contentType],
      ['Content-Transfer-Encoding', only.transferEncoding],
    ];
    const lines = [...headers, ...only.headers, ...own].map(([name, value]) => foldLines(`${name}: ${value}`));
    return Buffer.concat([Buffer.from(`${lines.join('\r\n')}\r\n\r\n`), only.content]);
  }
  const { buildTree }: typeof import('./mime-tree') = require('./mime-tree');
  return buildTree(headers, bodies, attachments);
}

function splitHeader(line: string): [name: string, value: string] {
  const name = line.slice(0, Math.max(0, line.indexOf(':')));
  if (!isHeaderName(name)) throw new TypeError(`'${line}' is not a header of the form 'Name: value'`);
  if (/^content-(type|transfer-encoding)$/i.test(name))
    throw new TypeError(`The ${name} header follows from the body, and cannot be added`);
  return [name, line.slice(name.length + 1).trim()];
}

/** Takes a mail's header lines, and later its content. It adds a Date and a Message-ID. */
export class Composer {
  /** By lower-case name, and not yet encoded. */
  readonly #headers = new Map<string, { name: string; values: string[] }>();
  readonly #mailboxes = new Map<string, Mailbox[]>();
  readonly #sender: Mailbox;
  readonly #encoded: Header[];

  constructor(
    lines: readonly string[],
    private readonly settings: MailSettings,
  ) {
    for (const [name, value] of lines.map(oneLine).map(splitHeader)) this.#add(name, value);
    const [sender] = this.#mailboxes.get('from') ?? [];
    if (!sender) throw new TypeError('The mail has no From address');
    this.#sender = sender;
    const domain = domainToASCII(qualified(sender.address).split('@').at(-1) as string) || 'localhost';
    if (!this.#headers.has('date')) this.#add('Date', new Date().toUTCString().replace('GMT', '+0000'));
    if (!this.#headers.has('message-id')) this.#add('Message-ID', `<${randomUUID()}@${domain}>`);
    // sendmail takes the recipients from the headers, and removes Bcc itself.
    if (settings.smtp) this.#headers.delete('bcc');
    this.#encoded = [...this.#headers].flatMap(([key, { name, values }]) => {
      const addresses = this.#mailboxes.get(key)?.map(encodeMailbox).join(', ');
      const encoded = addresses === undefined ? values.map((value) => encodeValue(key, value)) : [addresses];
      return encoded.filter(Boolean).map((value): Header => [name, value]);
    });
  }

  #add(name: string, value: string): void {
    const key = name.toLowerCase();
    const earlier = <T>(values: T[] = []): T[] => (SINGLE_HEADER.test(key) ? [] : values);
    this.#headers.set(key, { name, values: [...earlier(this.#headers.get(key)?.values), value] });
    if (!ADDRESS_HEADER.test(key)) return;
    const mailboxes = parseAddresses(value, `The ${name} header`);
    // sendmail completes a local address. An SMTP server may refuse it.
    if (this.settings.smtp) for (const mailbox of mailboxes) mailbox.address = qualified(mailbox.address);
    this.#mailboxes.set(key, [...earlier(this.#mailboxes.get(key)), ...mailboxes]);
  }

  /** The message. Several bodies are alternatives, plainest first. */
  async compose(bodies: readonly Body[], attachments: readonly Attachment[]): Promise<Mail> {
    const { settings } = this;
    const raw = await build(
      this.#encoded,
      bodies.map((body) => bodyLeaf(body, settings)),
      attachments.map((file) => ({ ...file, transferEncoding: 'base64', headers: partHeaders(settings) })),
    );
    const recipients = ['to', 'cc', 'bcc'].flatMap((key) => this.#mailboxes.get(key) ?? []);
    const bodyOf = (type: string) => bodies.findLast((body) => body.contentType === type)?.text ?? null;
    return Object.freeze({
      from: formatMailbox(this.#sender),
      to: Object.freeze(distinct(recipients).map((mailbox) => mailbox.address)),
      subject: this.#headers.get('subject')?.values[0] ?? '',
      text: bodyOf('text/plain'),
      html: bodyOf('text/html'),
      attachments,
      raw: settings.smtp ? raw : withLf(raw),
    });
  }
}

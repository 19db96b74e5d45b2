// Makes a MIME message of headers, bodies and attachments.
import { isAscii } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { domainToASCII } from 'node:url';
import { encodeWord, quoteString } from 'nodemailer/lib/mime-funcs';
import MimeNode, { type MimeNodeHeaderValue } from 'nodemailer/lib/mime-node';
import { encodeText, oneLine } from '../encodings';
import { formatMailbox, type Mailbox, parseAddresses, qualified } from './addresses';
import type { Attachment, Mail } from './message';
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
/** Headers that a mail has only once, so that a later one replaces an earlier one. */
const SINGLE_HEADER = /^(?:from|sender|reply-to|errors-to|subject|date|message-id|mime-version|x-mailer)$/i;

/** Text that cannot be folded into short enough lines as it is. */
const isUnfoldable = (text: string): boolean =>
  text.length > 800 && text.split(/(?<=\S)(?=\s)/).some((word) => word.length > 800);

function encodeMailbox({ name, address }: Mailbox): string {
  const ascii = address.replace(/(?<=@)[^@]*\P{ASCII}[^@]*$/u, (domain) => domainToASCII(domain) || domain);
  if (!name) return ascii;
  const isPlain = /^[ -~]*$/.test(name) && !name.includes('=?');
  return `${isPlain ? quoteString(name) : encodeWord(name, 'Q', ENCODED_WORD_LENGTH)} <${ascii}>`;
}

/** A MimeNode that is told its transfer encoding, since nodemailer never picks 8bit, and that takes its addresses encoded. */
class Part extends MimeNode {
  transferEncoding: string | false = false;

  /** The whole message. A lone body that needs no encoding is spared nodemailer's streams. */
  async toBuffer(): Promise<Buffer> {
    if (this.transferEncoding !== '7bit' && this.transferEncoding !== '8bit') return this.build();
    return Buffer.concat([Buffer.from(`${this.buildHeaders()}\r\n\r\n`), this.content as Buffer]);
  }

  override getTransferEncoding(): string | false {
    return this.transferEncoding;
  }

  override encodeHeaderValue(key: string, value: MimeNodeHeaderValue): string {
    const text = String(value);
    if (ADDRESS_HEADER.test(key)) return text;
    // A committer's '=?' would otherwise be decoded by the reader.
    const mustEncode = isUnfoldable(text) || (key === 'Subject' && text.includes('=?'));
    return mustEncode ? encodeWord(text, 'Q', ENCODED_WORD_LENGTH) : super.encodeHeaderValue(key, value);
  }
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

function bodyPart({ contentType, text }: Body, settings: MailSettings): Part {
  const { content, charset } = encodeText(text.replace(/\r\n?/g, '\n'), settings.encoding || 'UTF-8');
  const part = new Part(`${contentType}; charset=${charset}`);
  const ascii = isAscii(content);
  // sendmail converts 8-bit text for a server that needs it. Over SMTP, nobody would.
  const asItIs = (ascii || !settings.smtp) && !content.includes(0) && !hasLongLine(content);
  if (asItIs) part.transferEncoding = ascii ? '7bit' : '8bit';
  else part.transferEncoding = content.length > MAX_QUOTED_PRINTABLE_BYTES ? 'base64' : 'quoted-printable';
  if (settings.language) part.setHeader('Content-Language', settings.language);
  return part.setContent(asItIs && !settings.smtp ? content : withCrlf(content));
}

function attachmentPart({ filename, contentType, content }: Attachment): Part {
  const part = new Part(contentType, { filename });
  part.transferEncoding = 'base64';
  return part.setContent(content);
}

function multipart(subtype: string, parts: Part[]): Part {
  if (parts.length === 1) return parts[0] as Part;
  const whole = new Part(`multipart/${subtype}`);
  for (const part of parts) whole.appendChild(part);
  return whole;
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
  /** By lower-case name. Addresses are encoded; other values are not yet. */
  readonly #headers = new Map<string, string[]>();
  readonly #mailboxes = new Map<string, Mailbox[]>();

  constructor(
    lines: readonly string[],
    private readonly settings: MailSettings,
  ) {
    for (const [name, value] of lines.map(oneLine).map(splitHeader)) {
      const key = name.toLowerCase();
      const add = <T>(all: Map<string, T[]>, values: T[]) =>
        all.set(key, [...(SINGLE_HEADER.test(key) ? [] : (all.get(key) ?? [])), ...values]);
      if (!ADDRESS_HEADER.test(key)) {
        add(this.#headers, [value]);
        continue;
      }
      const mailboxes = parseAddresses(value, `The ${name} header`);
      // sendmail completes a local address. An SMTP server may refuse it.
      if (settings.smtp) for (const mailbox of mailboxes) mailbox.address = qualified(mailbox.address);
      add(this.#mailboxes, mailboxes);
      add(this.#headers, mailboxes.map(encodeMailbox));
    }
  }

  /** The message. Several bodies are alternatives, plainest first. */
  async compose(bodies: readonly Body[], attachments: readonly Attachment[]): Promise<Mail> {
    const { settings } = this;
    const [sender] = this.#mailboxes.get('from') ?? [];
    if (!sender) throw new TypeError('The mail has no From address');
    const content = multipart(
      'alternative',
      bodies.map((body) => bodyPart(body, settings)),
    );
    const root = multipart('mixed', [content, ...attachments.map(attachmentPart)]);
    // sendmail takes the recipients from the headers, and removes Bcc itself.
    root.keepBcc = !settings.smtp;
    for (const [key, values] of this.#headers)
      root.addHeader(key, ADDRESS_HEADER.test(key) ? values.join(', ') : values);
    const domain = qualified(sender.address).split('@').at(-1) as string;
    if (!this.#headers.has('message-id'))
      root.addHeader('Message-ID', `<${randomUUID()}@${domainToASCII(domain) || 'localhost'}>`);
    const raw = await root.toBuffer();

    const recipients = ['to', 'cc', 'bcc'].flatMap((key) => this.#mailboxes.get(key) ?? []);
    const bodyOf = (type: string) => bodies.findLast((body) => body.contentType === type)?.text ?? null;
    return Object.freeze({
      from: formatMailbox(sender),
      to: Object.freeze([...new Set(recipients.map((mailbox) => mailbox.address))]),
      subject: this.#headers.get('subject')?.[0] ?? '',
      text: bodyOf('text/plain'),
      html: bodyOf('text/html'),
      attachments,
      raw: settings.smtp ? raw : withLf(raw),
    });
  }
}

// Makes a MIME message of headers, bodies and attachments.
import { isAscii } from 'node:buffer';
import { encodeWord } from 'nodemailer/lib/mime-funcs';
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
  // nodemailer would put a local user's name in angle brackets.
  if (!name && /^[\w.+-]+$/.test(address)) return address;
  const encoded = MimeNode.encodeHeaderValue('To', { name: name.includes('=?') ? '' : name, address });
  return name.includes('=?')
    ? `${encodeWord(name, 'Q', ENCODED_WORD_LENGTH)} <${encoded.replace(/^<|>$/g, '')}>`
    : encoded;
}

/** A MimeNode that is told its transfer encoding, since nodemailer never picks 8bit, and that takes encoded headers. */
class Part extends MimeNode {
  transferEncoding: string | false = false;

  override getTransferEncoding(): string | false {
    return this.transferEncoding;
  }

  override encodeHeaderValue(key: string, value: MimeNodeHeaderValue): string {
    if (ADDRESS_HEADER.test(key)) return (value as Mailbox[]).map(encodeMailbox).join(', ');
    const text = String(value);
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

function bodyPart({ contentType, text }: Body, settings: MailSettings): Part {
  const { content, charset } = encodeText(text.replace(/\r\n?|\n/g, '\r\n'), settings.encoding || 'UTF-8');
  const part = new Part(`${contentType}; charset=${charset}`);
  const ascii = isAscii(content);
  // sendmail converts 8-bit text for a server that needs it. Over SMTP, nobody would.
  if ((ascii || !settings.smtp) && !content.includes(0) && !hasLongLine(content))
    part.transferEncoding = ascii ? '7bit' : '8bit';
  else part.transferEncoding = content.length > MAX_QUOTED_PRINTABLE_BYTES ? 'base64' : 'quoted-printable';
  if (settings.language) part.setHeader('Content-Language', settings.language);
  return part.setContent(content);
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

/** The header lines of a mail, not yet encoded. */
export function headerLines(mail: Pick<Mail, 'from' | 'to' | 'subject'>, settings: MailSettings): string[] {
  return [
    'MIME-Version: 1.0',
    `X-Mailer: libsvn ${require('../../../package.json').version}`,
    `From: ${mail.from}`,
    `Errors-To: ${mail.from}`,
    `To: ${mail.to.join(', ')}`,
    `Subject: ${mail.subject}`,
    ...(settings.replyTo ? [`Reply-To: ${settings.replyTo}`] : []),
    ...Object.entries(settings.addHeader ?? {}).flatMap(([name, values]) => values.map((value) => `${name}: ${value}`)),
  ].map(oneLine);
}

/** Sets the headers, and gives the mailboxes of those that have any, by lower-case name. */
function setHeaders(root: Part, lines: readonly string[], settings: MailSettings): Map<string, Mailbox[]> {
  const mailboxes = new Map<string, Mailbox[]>();
  for (const line of lines.map(oneLine)) {
    const name = line.slice(0, Math.max(0, line.indexOf(':')));
    if (!isHeaderName(name)) throw new TypeError(`'${line}' is not a header of the form 'Name: value'`);
    if (/^content-(type|transfer-encoding)$/i.test(name))
      throw new TypeError(`The ${name} header follows from the body, and cannot be added`);
    const value = line.slice(name.length + 1).trim();
    const isSingle = SINGLE_HEADER.test(name);
    if (ADDRESS_HEADER.test(name)) {
      const added = parseAddresses(value, `The ${name} header`);
      // sendmail completes a local address. An SMTP server may refuse it.
      if (settings.smtp) for (const mailbox of added) mailbox.address = qualified(mailbox.address);
      const key = name.toLowerCase();
      const all = [...(isSingle ? [] : (mailboxes.get(key) ?? [])), ...added];
      mailboxes.set(key, all);
      // Only for these can a header's value be an object, which nodemailer would otherwise read as its options.
      if (key === 'errors-to')
        root.setHeader(name, { prepared: true, foldLines: true, value: all.map(encodeMailbox).join(', ') });
      else root.setHeader(name, all);
    } else if (isSingle) root.setHeader(name, value);
    else root.addHeader(name, value);
  }
  return mailboxes;
}

/** A message with these header lines, a Date and a Message-ID. Several bodies are alternatives, plainest first. */
export async function compose(
  headers: readonly string[],
  bodies: readonly Body[],
  attachments: readonly Attachment[],
  settings: MailSettings,
): Promise<Mail> {
  const content = multipart(
    'alternative',
    bodies.map((body) => bodyPart(body, settings)),
  );
  const root = multipart('mixed', [content, ...attachments.map(attachmentPart)]);
  // sendmail takes the recipients from the headers, and removes Bcc itself.
  root.keepBcc = !settings.smtp;
  const mailboxes = setHeaders(root, headers, settings);
  const [sender] = mailboxes.get('from') ?? [];
  if (!sender) throw new TypeError('The mail has no From address');
  // The Message-ID takes its domain from the envelope.
  root.setEnvelope({ from: qualified(sender.address) });
  const recipients = ['to', 'cc', 'bcc'].flatMap((key) => mailboxes.get(key) ?? []);
  const bodyOf = (type: string) => bodies.findLast((body) => body.contentType === type)?.text ?? null;
  return Object.freeze({
    from: formatMailbox(sender),
    to: Object.freeze([...new Set(recipients.map((mailbox) => mailbox.address))]),
    subject: String(root.getHeader('Subject') ?? ''),
    text: bodyOf('text/plain'),
    html: bodyOf('text/html'),
    attachments,
    raw: await root.build(),
  });
}

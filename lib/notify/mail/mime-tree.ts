// Builds a message that has several parts, or a body that needs encoding.
import MimeNode, { type MimeNodeHeaderValue } from 'nodemailer/lib/mime-node';

/** A header's name and its encoded value. */
export type Header = readonly [name: string, value: string];

/** A body or an attachment. */
export interface Leaf {
  contentType: string;
  transferEncoding: '7bit' | '8bit' | 'quoted-printable' | 'base64';
  content: Buffer;
  headers: Header[];
  filename?: string;
}

/** A MimeNode that is told its transfer encoding, since nodemailer never picks 8bit, and takes encoded headers. */
class Part extends MimeNode {
  transferEncoding: string | false = false;

  override getTransferEncoding(): string | false {
    return this.transferEncoding;
  }

  override encodeHeaderValue(_key: string, value: MimeNodeHeaderValue): string {
    return String(value);
  }

  /** nodemailer folds a long run of spaces in a file's name into blank lines. Each joins the next. */
  override buildHeaders(): string {
    return super.buildHeaders().replace(/(?<=\n[ \t]+)\r\n(?=[ \t])/g, '');
  }
}

function leafPart({ contentType, transferEncoding, content, headers, filename }: Leaf): Part {
  const part = new Part(contentType, { filename });
  part.transferEncoding = transferEncoding;
  for (const [name, value] of headers) part.addHeader(name, value);
  return part.setContent(content);
}

function multipart(subtype: string, parts: Part[]): Part {
  if (parts.length === 1) return parts[0] as Part;
  const whole = new Part(`multipart/${subtype}`);
  for (const part of parts) whole.appendChild(part);
  return whole;
}

/** The whole message. Several bodies are alternatives. */
export function buildTree(headers: readonly Header[], bodies: Leaf[], attachments: Leaf[]): Promise<Buffer> {
  const root = multipart('mixed', [multipart('alternative', bodies.map(leafPart)), ...attachments.map(leafPart)]);
  root.keepBcc = true;
  root.normalizeHeaderKey = (key) => headers.find(([name]) => name.toLowerCase() === key.toLowerCase())?.[0] ?? key;
  for (const [name, value] of headers) root.addHeader(name, value);
  return root.build();
}

import { oneLine } from '../encodings';
import type { MailSettings } from './settings';

/** A file that comes with a mail. */
export interface Attachment {
  readonly filename: string;
  readonly contentType: string;
  readonly content: Buffer;
}

/** A finished mail. Use a filter to change one. */
export interface Mail {
  readonly from: string;
  /** The address of every recipient, Cc and Bcc included. If there is none, the mail is empty and is not sent. */
  readonly to: readonly string[];
  readonly subject: string;
  /** The plain-text body, if there is one. */
  readonly text: string | null;
  /** The HTML body, if there is one. */
  readonly html: string | null;
  readonly attachments: readonly Attachment[];
  /** The whole message, encoded, as it is handed over: with CRLF line ends for SMTP, and LF for sendmail. */
  readonly raw: Buffer;
}

/** @internal The header lines of a mail, not yet encoded. */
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

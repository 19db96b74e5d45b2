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
  /** The whole message, encoded, with CRLF line ends. */
  readonly raw: Buffer;
}

import type { AbortOptions } from '../../types';

/** One value, or several. */
export type OneOrMany<T> = T | readonly T[];

/** Who a mail is from, and how it is sent. An empty string counts as not given. */
export interface MailOptions extends AbortOptions {
  /** Recipients. Each can be a list with commas, and have a name: `'Ann <ann@example.com>, bob@example.com'`. */
  to?: OneOrMany<string>;
  /** By default the author, at `userDomain`. */
  from?: string;
  /** The domain that makes an address of the author's name. */
  userDomain?: string;
  replyTo?: string;
  /** More headers. `Cc` and `Bcc` add recipients. */
  addHeader?: Readonly<Record<string, OneOrMany<string>>>;
  /** The sendmail program. By default `$SENDMAIL`, or the first on the PATH or in the usual places. */
  sendmail?: string;
  /** Gives sendmail the From address as the envelope's sender. */
  setSender?: boolean;
  /** Sends through this SMTP server, `host` or `host:port`, and not through sendmail. */
  smtp?: string;
  /** 25 by default. Port 465 has TLS from the start. */
  smtpPort?: number;
  /** Sends only after STARTTLS. */
  smtpTls?: boolean;
  smtpUser?: string;
  /** By default from `smtpPassFile`, or else `$SVNNOTIFY_SMTP_PASS`. */
  smtpPass?: string;
  /** A file whose first line is the password. */
  smtpPassFile?: string;
  /** A PEM file of the authorities to trust for the server's certificate, in place of Node's. */
  smtpCaFile?: string;
  /** Accepts any certificate. */
  smtpInsecure?: boolean;
  /** The mail's character set, UTF-8 by default. Text that does not fit it is sent as UTF-8. */
  encoding?: string;
  /** The encoding of the files in the diff. By default `svnEncoding` if there is one, or else `encoding`. */
  diffEncoding?: string;
  /** For the Content-Language header, such as `'fr'`. */
  language?: string;
  /** Cuts the diff off at this many characters, and does not compute the rest. */
  maxDiffLength?: number;
  /** Makes the mail, but does not send it. */
  dryRun?: boolean;
}

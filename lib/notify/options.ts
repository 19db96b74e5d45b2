import type { AbortOptions } from '../types';
import type { Filter, Handler } from './plugins';

/** One value, or several. */
export type OneOrMany<T> = T | readonly T[];

/** A string is a Perl regular expression, as on the command line. A RegExp is JavaScript's. */
export type Pattern = string | RegExp;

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

/** The options of `new Notifier`: those of `svnnotify`, in camelCase. */
export interface NotifierOptions extends MailOptions {
  reposPath: string;
  /** A number, or its digits as a hook gets them. */
  revision: number | string;
  /** Recipients, each with a pattern that a changed path must match. */
  toRegexMap?: Readonly<Record<string, OneOrMany<Pattern>>>;
  /** Patterns, each with the recipients that a matching path adds. */
  toEmailMap?: Readonly<Record<string, OneOrMany<string>>>;
  /** The encoding of log messages and authors that are not UTF-8. By default `encoding`. */
  svnEncoding?: string;
  /** Puts the diff in the body. */
  withDiff?: boolean;
  /** Attaches the diff instead. */
  attachDiff?: boolean;
  /** Switches of `svnlook diff`, such as `'--no-diff-deleted -x -w'`. */
  diffSwitches?: string;
  /** The attached diff's type, `'text/plain'` by default. */
  diffContentType?: string;
  /** Goes before `[revision]` in the subject, or replaces it if it has `%d`. */
  subjectPrefix?: string;
  /** Puts the changed file, or the directory that holds all the changes, in the subject. */
  subjectCx?: boolean;
  /** Patterns to remove from that context. */
  stripCxRegex?: OneOrMany<Pattern>;
  /** Leaves the log message out of the subject. */
  noFirstLine?: boolean;
  /** Cuts the subject after the last word that fits in this many characters. */
  maxSubLength?: number;
  /** Text before the body. In HTML mail, it is markup if it starts with `<`. */
  header?: string;
  /** Text after the body, likewise. */
  footer?: string;
  /** `'HTML'`, `'HTML::ColorDiff'`, `'Alternative'`, a module's path, or a handler. Plain text by default. */
  handler?: string | Handler;
  /** What `'Alternative'` sends besides plain text, `'HTML'` by default. */
  alternative?: OneOrMany<string | Handler>;
  /** Each is `'Markdown'`, `'Trac'`, a module's path, or a filter. They run in this order. */
  filter?: OneOrMany<string | Filter>;
  /** The values of the options that filters and handlers declare. */
  custom?: Readonly<Record<string, unknown>>;
  /** In HTML, makes links of the URLs and addresses in the log message. */
  linkize?: boolean;
  /** In HTML, shows the log message as paragraphs. */
  wrapLog?: boolean;
  /** In HTML, links to this style sheet. */
  cssUrl?: string;
  /** A link for the author, who takes the place of `%s`. */
  authorUrl?: string;
  /** A link for this revision and those that the log message names, with `%s` for the number. */
  revisionUrl?: string;
  /** Links for tickets, with `%s` for the ID. A key is `rt`, `bugzilla`, `jira`, `gnats` or a pattern. */
  ticketMap?: Readonly<Record<string, string>>;
  /** Short for `ticketMap.rt`. */
  rtUrl?: string;
  /** Short for `ticketMap.bugzilla`. */
  bugzillaUrl?: string;
  /** Short for `ticketMap.jira`. */
  jiraUrl?: string;
  /** Short for `ticketMap.gnats`. */
  gnatsUrl?: string;
  /** The Trac site that the Trac filter links to. */
  tracUrl?: string;
  /** From 1 to 3, tells more and more of what is done on standard output. */
  verbose?: number;
  /** SVN::Notify's name for `addHeader`. */
  addHeaders?: MailOptions['addHeader'];
  /** SVN::Notify's name for `alternative`. */
  alternatives?: OneOrMany<string | Handler>;
  /** SVN::Notify's name for `filter`. */
  filters?: OneOrMany<string | Filter>;
  /** @deprecated Use `encoding`. */
  charset?: string;
  /** @deprecated Use `revisionUrl`. */
  svnwebUrl?: string;
  /** @deprecated Use `revisionUrl`. */
  viewcvsUrl?: string;
  /** @deprecated Use `ticketMap`. */
  ticketRegex?: Pattern;
  /** @deprecated Use `ticketMap`. */
  ticketUrl?: string;
  /** @deprecated Has no effect: svnlook is never run. */
  svnlook?: string;
  /** @deprecated Has no effect: the server says how to log in. */
  smtpAuthtype?: string;
}

// A Notifier's options can hold filters and handlers, which are given those options. So the types share a file.
import type { Awaitable, ChangedPath } from '../types';
import type { MailOptions, OneOrMany } from './mail/options';

/** A string is a Perl regular expression, as on the command line. A RegExp is JavaScript's. */
export type Pattern = string | RegExp;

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

/** The revision that a mail is about. */
export interface Commit {
  revision: number;
  author: string | null;
  date: Date | null;
  message: string | null;
  readonly changedPaths: ChangedPath[];
}

/** What filters and handlers know of the mail that is being made. */
export interface NotifyContext {
  readonly commit: Commit;
  /** The options as given. `prePrepare`, `postPrepare` and `preExecute` can change them for the steps that follow. */
  readonly options: NotifierOptions;
  /** The type of the body that is being written, such as `'text/html'`. Before that, the handler's. */
  readonly contentType: string;
  /** The recipients so far. The same three points can change these, the sender and the subject. */
  to: string[];
  from: string;
  subject: string;
}

/** Markup for an HTML body, which goes in unescaped. Pass what committers wrote through `escapeHtml`. */
export interface Markup {
  html: string;
}

/** Gives a new value for one part of the mail. Giving nothing keeps the value, with any changes made in place. */
export type PartFilter<Value, Result = Value> = (
  value: Value,
  context: NotifyContext,
  // biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement must fit.
) => Awaitable<Result | void>;

/** Changes parts of the mail. Members run in this order, and lines have no line ends. A module can export them. */
export interface Filter {
  /** More options for the command line, as Getopt::Long declares them: `'team=s'`. They arrive in `options.custom`. */
  options?: readonly string[];
  /** Runs before the recipients and the subject are worked out. */
  prePrepare?(context: NotifyContext): Awaitable<unknown>;
  recipients?: PartFilter<string[]>;
  from?: PartFilter<string>;
  subject?: PartFilter<string>;
  /** Runs once they are. */
  postPrepare?(context: NotifyContext): Awaitable<unknown>;
  /** Runs just before the mail is sent. */
  preExecute?(context: NotifyContext): Awaitable<unknown>;
  /** Lines such as `'Subject: Café'`, which are encoded afterwards. */
  headers?: PartFilter<string[]>;
  /** The diff's lines as they are computed, before `maxDiffLength` and any markup. It runs once for all bodies. */
  diff?: PartFilter<AsyncIterable<string>, AsyncIterable<string> | readonly string[]>;
  /** HTML only: the markup up to and including `<body>`. */
  startHtml?: PartFilter<string[]>;
  /** HTML only: the style rules, before they are moved into the elements. */
  css?: PartFilter<string[]>;
  /** The start of the body, with the `header` option. In HTML the lines are markup. */
  startBody?: PartFilter<string[]>;
  /** The revision, author and date. The lines are text, also in HTML, as for the next two. */
  metadata?: PartFilter<string[], string[] | Markup>;
  logMessage?: PartFilter<string[], string[] | Markup>;
  /** Runs once for each list of paths: a title, a line of dashes, and the paths. */
  fileLists?: PartFilter<string[], string[] | Markup>;
  /** The end of the body, with the `footer` option. In HTML the lines are markup. */
  endBody?: PartFilter<string[]>;
  /** Runs only once the mail has been delivered. */
  postExecute?(context: NotifyContext): Awaitable<unknown>;
}

/** What a handler is given. */
export interface HandlerContext extends NotifyContext {
  /** The lines of the diff that belongs in the body, if any. */
  readonly diff: readonly string[] | null;
  /** The body that a built-in handler writes, with its filters, to build on. */
  renderWith(handler: 'Text' | 'HTML' | 'HTML::ColorDiff'): Promise<string>;
}

/** Writes the body of the mail. A module can export these members. */
export interface Handler {
  /** As for a `Filter`. */
  options?: readonly string[];
  /** `'text/plain'` by default. */
  contentType?: string;
  /** Gives the whole body. */
  render(context: HandlerContext): Awaitable<string>;
}

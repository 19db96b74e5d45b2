import type { Awaitable, ChangedPath } from '../types';
import type { NotifierOptions } from './options';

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

// One commit's mail while it is being made.
import { setImmediate } from 'node:timers/promises';
import * as check from '../core/checks';
import { Repository, type Root } from '../index';
import { listedPath, pathLists, readCommit } from './commit';
import { Diff } from './diff';
import { oneLine } from './encodings';
import { anyString, FilterChain } from './filter-chain';
import { recipientsIn, senderFor, senderIn } from './mail/addresses';
import type { Body } from './mail/compose';
import { type Attachment, headerLines, type Mail } from './mail/message';
import { type BuiltInHandler, loadFilter, loadHandlers } from './plugin-loader';
import { formatDate, messageLines, type Report } from './render/report';
import { renderText } from './render/text';
import { readSettings, type Settings } from './settings';
import { subjectOf } from './subject';
import type { Filter, Handler, NotifierOptions, NotifyContext } from './types';

const builtInHandler = check.oneOf('Text', 'HTML', 'HTML::ColorDiff');

const contentTypeOf = (handler: Handler | BuiltInHandler | undefined): string =>
  typeof handler === 'string' ? `text/${handler === 'Text' ? 'plain' : 'html'}` : handler?.contentType || 'text/plain';

/** Reads a revision, and makes its mail in the steps between which filters run. */
export class Draft {
  readonly context: NotifyContext & { contentType: string };
  readonly #repository: Repository;
  readonly #root: Root;
  readonly #filters: FilterChain;

  private constructor(
    public settings: Settings,
    private readonly filterList: Filter[],
    private readonly handlers: (Handler | BuiltInHandler)[],
  ) {
    this.#repository = Repository.open(settings.reposPath);
    this.#root = this.#repository.revisionRoot(settings.revision);
    this.context = {
      commit: readCommit(this.#root, settings.revision, settings.svnEncoding),
      options: { custom: {}, ...settings.given } as NotifierOptions,
      contentType: contentTypeOf(handlers[0]),
      to: [...(settings.to ?? [])],
      from: settings.from ?? '',
      subject: '',
    };
    this.#filters = new FilterChain(filterList, this.context);
  }

  /** Loads the filters and handlers, and settles the recipients, the sender and the subject. */
  static async address(settings: Settings): Promise<Draft> {
    const filters = await Promise.all(settings.filter.map(loadFilter));
    const draft = new Draft(settings, filters, await loadHandlers(settings.handler, settings.alternative));
    await draft.#address();
    return draft;
  }

  /** Tells of a step, if `verbose` is at least `level`. */
  log(level: number, text: string): void {
    const { verbose = 0, dryRun } = this.settings;
    // A dry run's standard output is the mail.
    if (verbose >= level) (dryRun ? console.error : console.log)(`svnnotify: ${oneLine(text)}`);
  }

  /** Runs the filters of a point before or after a step, and takes up what they changed. */
  async reach(point: Parameters<FilterChain['reach']>[0]): Promise<void> {
    if (!this.filterList.some((filter) => filter[point])) return;
    const { context } = this;
    await this.#filters.reach(point);
    this.settings = readSettings(context.options);
    context.to = check.arrayOf(anyString)(context.to, 'context.to');
    context.from = anyString(context.from, 'context.from');
    context.subject = anyString(context.subject, 'context.subject');
  }

  #routedRecipients(): string[] {
    const routes = new Set(this.settings.routes);
    const to: string[] = [];
    for (const { path } of routes.size > 0 ? this.context.commit.changedPaths : [])
      for (const route of routes) {
        if (!route.pattern.test(path)) continue;
        this.log(3, `${path} matches for ${route.to}`);
        to.push(route.to);
        routes.delete(route);
      }
    return to;
  }

  async #address(): Promise<void> {
    const { context } = this;
    const { revision, author, message } = context.commit;
    this.log(1, `Preparing the mail for r${revision} of ${this.settings.reposPath}`);
    const before = { to: String(context.options.to), from: context.options.from };
    await this.reach('prePrepare');
    const { settings } = this;
    if (String(context.options.to) !== before.to) context.to = [...(settings.to ?? [])];
    if (context.options.from !== before.from) context.from = settings.from ?? '';
    if (!settings.to && context.to.length === 0 && settings.routes.length === 0 && !this.#filters.has('recipients'))
      throw new TypeError('options.to, options.toRegexMap or options.toEmailMap is required');

    const listed = recipientsIn([...context.to, ...this.#routedRecipients()], 'The list of recipients');
    context.to = recipientsIn(await this.#filters.lines('recipients', listed), 'The result of the recipients filter');
    this.log(2, `Recipients: ${context.to.join(', ') || 'none'}`);
    if (context.to.length === 0) return;

    context.from = await this.#filters.string('from', context.from || senderFor(author ?? '', settings.userDomain));
    this.log(2, `From: ${context.from}`);
    const firstLine = messageLines(message ?? '')[0] ?? '';
    const changes = settings.subjectCx ? context.commit.changedPaths : [];
    // To the original, a replacement is two paths.
    const paths = changes.flatMap((change) => Array(change.action === 'R' ? 2 : 1).fill(listedPath(change)));
    context.subject = await this.#filters.string(
      'subject',
      context.subject || subjectOf(settings, revision, firstLine, paths),
    );
    this.log(1, `Subject: ${context.subject}`);
    await this.reach('postPrepare');
  }

  #startDiff(): Diff {
    const { diffSwitches, diffEncoding, maxDiffLength, signal } = this.settings;
    this.log(2, 'Computing the diff');
    // Opened only when it is read, since a filter need not read it.
    const chunks = {
      [Symbol.asyncIterator]: () => this.#root.diffStream({ ...diffSwitches, signal })[Symbol.asyncIterator](),
    };
    return new Diff(chunks, {
      encoding: diffEncoding,
      maxLength: maxDiffLength,
      filter: this.#filters.has('diff') ? (lines) => this.#filters.diff(lines) : undefined,
    });
  }

  #report(diff: Diff | null): Report {
    const { commit, subject } = this.context;
    return {
      subject,
      facts: [
        { label: 'Revision', value: String(commit.revision), url: this.settings.revisionUrl },
        { label: 'Author', value: oneLine(commit.author ?? ''), url: this.settings.authorUrl },
        { label: 'Date', value: commit.date ? formatDate(commit.date) : '' },
      ],
      message: messageLines(commit.message ?? ''),
      paths: pathLists(commit, (revision) => this.#repository.revisionRoot(revision)),
      diff,
    };
  }

  async #render(handler: Handler | BuiltInHandler, report: Report): Promise<string> {
    this.context.contentType = contentTypeOf(handler);
    this.log(3, `Writing the ${this.context.contentType} body`);
    const look = { ...this.settings, filters: this.#filters };
    if (handler === 'Text') return renderText(report, look);
    if (typeof handler === 'string') {
      const { renderHtml }: typeof import('./render/html') = require('./render/html');
      return renderHtml(report, look, handler === 'HTML::ColorDiff');
    }
    const renderWith = async (name: unknown) => this.#render(builtInHandler(name, 'handler'), report);
    const body = await handler.render({ ...this.context, diff: (await report.diff?.lines()) ?? null, renderWith });
    return anyString(body, "The result of the handler's render");
  }

  /** Writes the whole mail. With no recipients, nothing is computed. */
  async write(): Promise<Mail> {
    const { context, settings } = this;
    const { subject } = context;
    const from = senderIn(context.from, settings.userDomain);
    const to = recipientsIn(context.to, 'context.to');
    if (to.length === 0)
      return Object.freeze({ from, to, subject, text: null, html: null, attachments: [], raw: Buffer.alloc(0) });

    const headers = await this.#filters.lines('headers', headerLines({ from, to, subject }, settings));
    const diff = settings.withDiff || settings.attachDiff ? this.#startDiff() : null;
    try {
      // Lets the diff's thread start, to work while the rest loads.
      await setImmediate();
      const { Composer }: typeof import('./mail/compose') = require('./mail/compose');
      if (!settings.smtp) require('./mail/sendmail');
      const composer = new Composer(headers, settings);
      const report = this.#report(settings.attachDiff ? null : diff);
      const bodies: Body[] = [];
      for (const handler of this.handlers)
        bodies.push({ contentType: contentTypeOf(handler), text: await this.#render(handler, report) });
      return await composer.compose(bodies, diff && settings.attachDiff ? [await this.#attach(diff)] : []);
    } finally {
      diff?.close();
    }
  }

  #attach(diff: Diff): Promise<Attachment> {
    const { revision, author } = this.context.commit;
    const name = oneLine(author ?? '')
      .replace(/[/\\]/g, '_')
      .slice(0, 64);
    return diff.attachment(
      `r${revision}-${name}.diff`,
      this.settings.diffContentType || 'text/plain',
      this.settings.encoding,
    );
  }
}

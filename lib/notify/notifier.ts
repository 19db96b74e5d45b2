import { Draft } from './draft';
import { deliver, throwIfAborted, unlessAborted } from './mail/deliver';
import type { Mail } from './mail/message';
import { readSettings, type Settings } from './settings';
import type { NotifierOptions } from './types';

/**
 * The mail about one commit: what the `svnnotify` command sends.
 *
 * @example
 * const [reposPath, revision] = process.argv.slice(2);
 * await new Notifier({ reposPath, revision, to: 'dev@example.com', handler: 'HTML::ColorDiff', withDiff: true }).execute();
 */
export class Notifier {
  readonly #settings: Settings;
  #draft: Promise<Draft> | undefined;
  /** The mail, and the state of the draft that it was written from. */
  #written: { mail: Promise<Mail>; state: string } | undefined;

  /** Checks the options. The repository is not read until the mail is made. */
  constructor(options: NotifierOptions) {
    this.#settings = readSettings(options);
  }

  /** Makes the mail, once, and sends nothing. If no recipient applies to the commit, its `to` is empty. */
  async prepare(): Promise<Mail> {
    return this.#write(await this.#address());
  }

  /** Sends the mail, and resolves to it once sendmail or the server has taken it. It can be called again to retry. */
  async execute(): Promise<Mail> {
    const draft = await this.#address();
    await unlessAborted(draft.reach('preExecute'), this.#settings.signal);
    const mail = await this.#write(draft);
    if (mail.to.length === 0 || draft.settings.dryRun) return mail;
    draft.log(1, `Sending ${mail.raw.length} bytes through ${draft.settings.smtp || 'sendmail'}`);
    await deliver(mail, draft.settings);
    draft.log(1, `Sent to ${mail.to.join(', ')}`);
    await draft.reach('postExecute');
    return mail;
  }

  #address(): Promise<Draft> {
    throwIfAborted(this.#settings.signal);
    this.#draft ??= Draft.address(this.#settings);
    return unlessAborted(this.#draft, this.#settings.signal);
  }

  /** Writes the mail again only if a `preExecute` filter has changed what it says. */
  #write(draft: Draft): Promise<Mail> {
    const { to, from, subject, options } = draft.context;
    const { custom, filter, filters, handler, alternative, alternatives, ...plain } = options;
    const state = JSON.stringify([to, from, subject, plain]);
    if (this.#written?.state !== state) this.#written = { mail: draft.write(), state };
    return unlessAborted(this.#written.mail, this.#settings.signal);
  }
}

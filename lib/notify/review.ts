import { isUtf8 } from 'node:buffer';
import { lstat, readFile } from 'node:fs/promises';
import { basename, dirname, relative } from 'node:path';
import * as check from '../core/checks';
import { type Schema, shape } from '../core/options';
import { Client, type Status } from '../index';
import { Diff } from './diff';
import { oneLine, savedText } from './encodings';
import { accountName, recipientsIn, senderFor, senderIn } from './mail/addresses';
import { deliver } from './mail/deliver';
import { type Attachment, headerLines, type Mail } from './mail/message';
import type { MailOptions } from './mail/options';
import { mailSchema } from './mail/settings';
import { renderHtml } from './render/html';
import { messageLines, type PathLists, type Report } from './render/report';
import { renderText } from './render/text';
import { commonPath, firstSentence } from './subject';

/** The options of `sendForReview`. `from` is by default `$EMAIL`, or else the account's name. */
export interface ReviewOptions extends MailOptions {
  /** What to tell the reviewers. Each `<e-mail:a@example.com;b@example.com>` in it adds recipients, and is removed. */
  message: string;
  /** By default `[review]` and the message's first sentence. */
  subject?: string;
}

/** What `sendForReview` did. */
export interface Review {
  mail: Mail;
  /** Every changed path that the mail is about. */
  paths: string[];
  /** The files that it put in the changelist `in-review`. */
  marked: string[];
}

const CHANGELIST = 'in-review';
const RECIPIENT_TAG = /<e-mail:((?:[^<>]|<[^<>:]*>)*)>/gi;
const CHANGES = new Set(['added', 'deleted', 'replaced', 'modified', 'conflicted']);
/** A mail is made in memory, and no server would take a larger one. */
const MAX_ATTACHED_BYTES = 200 * 2 ** 20;

const checkOptions = shape(
  { ...mailSchema, message: savedText, subject: savedText } satisfies Schema<ReviewOptions>,
  'message',
);
type Settings = ReturnType<typeof checkOptions>;

const isBelow = (path: string, folder: string): boolean => path.startsWith(`${folder}/`);

/** The changes at some paths, and the directory that names them. */
interface Changes {
  targets: string[];
  entries: Status[];
  base: string;
}

async function findChanges(client: Client, paths: string[], signal: AbortSignal | undefined): Promise<Changes> {
  const targets = [...new Set(paths)].filter((path) => !paths.some((other) => isBelow(path, other)));
  const entries: Status[] = [];
  const roots: string[] = [];
  for (const target of targets) {
    // Unlike status, this refuses a path that is misspelt or not versioned.
    const { wcInfo } = await client.info(target, { signal });
    roots.push(wcInfo?.wcRoot ?? dirname(target));
    const all = await client.status(target, { ignoreExternals: true, signal });
    for (const entry of all) if (CHANGES.has(entry.nodeStatus) && !entry.fileExternal) entries.push(entry);
  }
  if (entries.length === 0) throw new Error(`There are no uncommitted changes in ${targets.join(', ')}`);
  return { targets, entries, base: commonPath(roots) || '/' };
}

function pathLists({ entries, base }: Changes): PathLists {
  const named = (wanted: (entry: Status) => boolean): string[] =>
    entries.filter(wanted).map(({ path, kind }) => oneLine(relative(base, path)) + (kind === 'dir' ? '/' : ''));
  const isEdited = ({ nodeStatus }: Status): boolean => nodeStatus === 'modified' || nodeStatus === 'conflicted';
  const hasNewProps = (entry: Status): boolean => !['none', 'normal'].includes(entry.propStatus);
  return {
    modified: named((entry) => isEdited(entry) && (entry.textStatus !== 'normal' || !hasNewProps(entry))),
    added: named(({ nodeStatus }) => nodeStatus === 'added' || nodeStatus === 'replaced'),
    removed: named(({ nodeStatus }) => nodeStatus === 'deleted' || nodeStatus === 'replaced'),
    properties: named((entry) => isEdited(entry) && hasNewProps(entry)),
  };
}

async function attachFiles({ entries }: Changes): Promise<Attachment[]> {
  const { detectMimeType }: typeof import('nodemailer/lib/mime-funcs') = require('nodemailer/lib/mime-funcs');
  const attachments: Attachment[] = [];
  let total = 0;
  for (const { path, kind, nodeStatus } of entries) {
    if (kind !== 'file' || nodeStatus === 'deleted') continue;
    // A link's target is not part of the change, and may be private. A tree conflict's victim may not be there.
    const stats = await lstat(path).catch(() => null);
    if (!stats?.isFile()) continue;
    total += stats.size;
    if (total > MAX_ATTACHED_BYTES)
      throw new Error(
        `With ${path}, the changed files are over ${MAX_ATTACHED_BYTES / 2 ** 20} MiB. Name fewer paths.`,
      );
    const content = await readFile(path);
    const filename = basename(path);
    // By its name alone, a .ts file would be a video. Mail programs take a message/ part apart.
    const byName = detectMimeType(filename).replace(/^(?:text|message|multipart)\/.*/, 'application/octet-stream');
    const isText = isUtf8(content) && !content.includes(0);
    attachments.push({ filename, content, contentType: isText ? 'text/plain; charset=UTF-8' : byName });
  }
  return attachments;
}

async function composeReview(client: Client, changes: Changes, to: string[], settings: Settings): Promise<Mail> {
  const { signal, userDomain } = settings;
  async function* diffChunks(showCopiesAsAdds: boolean): AsyncGenerator<Buffer> {
    const options = { relativeToDir: changes.base, showCopiesAsAdds, signal };
    for (const target of changes.targets) yield* client.diffStream(target, options);
  }
  const encoding = settings.encoding || 'UTF-8';
  const diffEncoding = settings.diffEncoding || encoding;
  const files = await attachFiles(changes);
  let diffName = 'changes.diff';
  while (files.some((file) => file.filename === diffName)) diffName = `all-${diffName}`;
  const diffOptions = { encoding: diffEncoding, maxLength: settings.maxDiffLength };
  // A reader wants only what changed in a copy, but `svn patch` needs all of it.
  const patch = await new Diff(diffChunks(true), diffOptions).attachment(diffName, 'text/x-diff', diffEncoding);
  const diff = new Diff(diffChunks(false), diffOptions);

  const message = messageLines(settings.message.replace(RECIPIENT_TAG, '').trim());
  const subject = oneLine(settings.subject || `[review] ${firstSentence(message[0] ?? 'Uncommitted changes')}`);
  const from = senderIn(
    settings.from || (!userDomain && process.env.EMAIL) || senderFor(accountName(), userDomain),
    userDomain,
  );
  const root = await client.info(changes.base, { signal }).catch(() => null);
  const report: Report = {
    subject,
    facts: [
      { label: 'Author', value: from },
      // A URL can have a login name, which is not the reviewers' business.
      ...(root?.url ? [{ label: 'URL', value: root.url.replace(/(?<=:\/\/)[^/]*@/, '') }] : []),
      { label: 'Status', value: 'not committed' },
    ],
    message,
    paths: pathLists(changes),
    diff,
  };
  const look = { encoding, language: settings.language, linkize: true };
  const bodies = [
    { contentType: 'text/plain', text: await renderText(report, look) },
    { contentType: 'text/html', text: await renderHtml(report, look, true) },
  ];
  const { Composer }: typeof import('./mail/compose') = require('./mail/compose');
  return new Composer(headerLines({ from, to, subject }, settings), settings).compose(bodies, [patch, ...files]);
}

/** Marks the files that are in no changelist. It takes no signal: once the mail has gone, the rest should be done. */
async function mark(client: Client, { entries }: Changes): Promise<string[]> {
  const files = entries
    .filter((entry) => entry.kind !== 'dir' && entry.versioned && entry.changelist === null)
    .map((entry) => entry.path);
  try {
    if (files.length > 0) await client.addToChangelist(files, CHANGELIST);
    return files;
  } catch (cause) {
    throw new Error(
      `The mail was sent, but the files could not be put in '${CHANGELIST}': ${(cause as Error).message}`,
      { cause },
    );
  }
}

/**
 * Mails a working copy's uncommitted changes, with the diff and the changed files attached. It commits nothing. Once
 * the mail is sent, the files that are in no changelist join `in-review`.
 *
 * @example
 * await sendForReview('wc', { to: 'ann@example.com', message: 'Is this the right fix?', smtp: 'mail.example.com' });
 */
export async function sendForReview(paths: string | readonly string[], options: ReviewOptions): Promise<Review> {
  const given = check.localPaths(paths, 'paths');
  if (given.length === 0) throw new TypeError('paths must not be empty');
  const settings = checkOptions(options, 'options');
  const tagged = [...settings.message.matchAll(RECIPIENT_TAG)].flatMap(([, list = '']) => list.split(/[\r\n]/));
  const to = recipientsIn([...(settings.to ?? []), ...tagged], 'An <e-mail:...> in options.message');
  if (to.length === 0)
    throw new TypeError('There are no recipients. Give options.to, or write <e-mail:ADDRESS> in the message.');

  const client = new Client();
  try {
    const changes = await findChanges(client, given, settings.signal);
    const mail = await composeReview(client, changes, to, settings);
    if (!settings.dryRun) await deliver(mail, settings);
    const marked = settings.dryRun ? [] : await mark(client, changes);
    return { mail, paths: changes.entries.map((entry) => entry.path), marked };
  } finally {
    await client.close();
  }
}

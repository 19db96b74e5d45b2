import { isUtf8 } from 'node:buffer';
import { lstat, readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import * as check from '../core/checks';
import { type Schema, shape } from '../core/options';
import { Client } from '../index';
import { Diff, diffType, LONGEST_DIFF } from './diff';
import { oneLine, savedText } from './encodings';
import { accountName, recipientsIn, senderFor, senderIn } from './mail/addresses';
import { deliver } from './mail/deliver';
import { type Attachment, headerLines, type Mail } from './mail/message';
import type { MailOptions } from './mail/options';
import { mailSchema } from './mail/settings';
import { renderHtml } from './render/html';
import { messageLines, type Report } from './render/report';
import { renderText } from './render/text';
import { type Changes, findChanges, nameFrom, pathLists } from './review/changes';
import { withoutSections } from './review/diff-sections';
import { makePatch } from './review/patch';
import { firstSentence } from './subject';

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
  /** A sentence for each change that applying the attached patch does not make. The mail has them too. */
  warnings: string[];
}

const CHANGELIST = 'in-review';
const RECIPIENT_TAG = /<e-mail:((?:[^<>]|<[^<>:]*>)*)>/gi;
/** A mail is made in memory, and no server would take a larger one. */
const MAX_ATTACHED_BYTES = 200 * 2 ** 20;

const checkOptions = shape(
  { ...mailSchema, message: savedText, subject: savedText } satisfies Schema<ReviewOptions>,
  'message',
);
type Settings = ReturnType<typeof checkOptions>;

async function attachFiles({ entries }: Changes): Promise<Attachment[]> {
  const { detectMimeType }: typeof import('nodemailer/lib/mime-funcs') = require('nodemailer/lib/mime-funcs');
  const attachments: Attachment[] = [];
  let total = 0;
  for (const { path, kind, action } of entries) {
    if (kind !== 'file' || action === 'deleted') continue;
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

/** The diff for people to read. Unlike the patch, it has only what was changed in a copy. */
function shownDiff(
  client: Client,
  { targets, base, fileExternals }: Changes,
  signal?: AbortSignal,
): AsyncIterable<Buffer> {
  const options = { relativeToDir: base, diffOptions: ['-u'], ignoreContentType: false, signal };
  async function* chunks(): AsyncGenerator<Buffer> {
    for (const target of targets) yield* client.diffStream(target, options);
  }
  return withoutSections(chunks(), new Set(fileExternals.map((path) => nameFrom(base, path))));
}

async function composeReview(
  client: Client,
  changes: Changes,
  to: string[],
  settings: Settings,
): Promise<Pick<Review, 'mail' | 'warnings'>> {
  const { signal, userDomain, maxDiffLength: maxLength } = settings;
  const encoding = settings.encoding || 'UTF-8';
  const diffEncoding = settings.diffEncoding || encoding;
  const files = await attachFiles(changes);
  let filename = 'changes.diff';
  while (files.some((file) => file.filename === filename)) filename = `all-${filename}`;
  const { content, omissions } = await makePatch(
    client,
    changes,
    Math.min(maxLength || LONGEST_DIFF, LONGEST_DIFF),
    signal,
  );
  const patch = { filename, content, contentType: diffType('text/x-diff', content, diffEncoding) };
  const warnings = omissions.map(({ path, reason }) =>
    oneLine(`Not in ${filename}: '${nameFrom(changes.base, path) || '.'}' ${reason}`),
  );

  const message = messageLines(settings.message.replace(RECIPIENT_TAG, '').trim());
  const subject = oneLine(settings.subject || `[review] ${firstSentence(message[0] ?? 'Uncommitted changes')}`);
  const from = senderIn(
    settings.from || (!userDomain && process.env.EMAIL) || senderFor(accountName(), userDomain),
    userDomain,
  );
  const root = await client.info(changes.base, { signal }).catch(() => null);
  const diff = new Diff(shownDiff(client, changes, signal), { encoding: diffEncoding, maxLength });
  const report: Report = {
    subject,
    facts: [
      { label: 'Author', value: from },
      // A URL can have a login name, which is not the reviewers' business.
      ...(root?.url ? [{ label: 'URL', value: root.url.replace(/(?<=:\/\/)[^/]*@/, '') }] : []),
      { label: 'Status', value: 'not committed' },
      ...warnings.map((value) => ({ label: 'Warning', value })),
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
  const composer = new Composer(headerLines({ from, to, subject }, settings), settings);
  return { mail: await composer.compose(bodies, [patch, ...files]), warnings };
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
    const { mail, warnings } = await composeReview(client, changes, to, settings);
    if (!settings.dryRun) await deliver(mail, settings);
    const marked = settings.dryRun ? [] : await mark(client, changes);
    return { mail, paths: changes.entries.map((entry) => entry.path), marked, warnings };
  } finally {
    await client.close();
  }
}

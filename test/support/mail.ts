// Real ends for mail: a sendmail program, an SMTP server on loopback, and both svnnotify programs.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import PostalMime, { type Address } from 'postal-mime';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { onTestFinished } from 'vitest';
import { projectRoot, runNode } from './child';
import { tempDir } from './sandbox';

export const SVNNOTIFY = join(projectRoot, 'bin/svnnotify.js');
export const SVNREVIEW = join(projectRoot, 'bin/svnreview.js');
/** Not by the PATH, on which npm could put ours. */
export const PERL_SVNNOTIFY = ['/usr/bin/svnnotify', '/usr/local/bin/svnnotify'].find(existsSync) ?? 'svnnotify';

const addressesOf = (list: Address[] = []) => list.map(({ address, name }) => address || name);

/** A message, decoded. */
export async function parseMail(raw: Buffer | string) {
  const mail = await PostalMime.parse(raw);
  const wire = Buffer.from(raw).toString('latin1');
  return {
    wire,
    head: wire.slice(0, wire.search(/\r?\n\r?\n/)),
    from: mail.from,
    to: addressesOf(mail.to),
    subject: mail.subject ?? '',
    text: mail.text?.replaceAll('\r\n', '\n') ?? '',
    html: mail.html?.replaceAll('\r\n', '\n') ?? '',
    headerNames: mail.headers.map(({ key }) => key),
    header: (name: string) => mail.headers.filter(({ key }) => key === name).map(({ value }) => value),
    attachments: mail.attachments.map(({ filename, mimeType, content }) => ({
      filename,
      mimeType,
      content: Buffer.from(content as ArrayBuffer),
    })),
  };
}

/** A sendmail that keeps its arguments, its LANG and the message, and then runs `ending` in sh. */
export function makeSendmail(ending = '') {
  const folder = tempDir();
  const path = join(folder, 'sendmail');
  const script = `cd '${folder}'; printf '%s\\n' "$@" > args; printf %s "$LANG" > lang; cat > message`;
  writeFileSync(path, `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}\n${ending}\n`, { mode: 0o755 });
  return {
    path,
    wasRun: () => existsSync(join(folder, 'args')),
    args: () => readFileSync(join(folder, 'args'), 'utf8').trimEnd().split('\n'),
    lang: () => readFileSync(join(folder, 'lang'), 'utf8'),
    mail: () => parseMail(readFileSync(join(folder, 'message'))),
  };
}

/** Runs our svnnotify with a sendmail of its own. */
export async function svnnotify(args: string[], env: NodeJS.ProcessEnv = {}) {
  const sendmail = makeSendmail();
  const exit = await runNode([SVNNOTIFY, '--sendmail', sendmail.path, ...args], { env: { ...process.env, ...env } });
  return { ...exit, sendmail };
}

/** The mail that our svnnotify sends. */
export async function ourMail(args: string[], env?: NodeJS.ProcessEnv) {
  const { code, stderr, sendmail } = await svnnotify(args, env);
  if (code !== 0) throw new Error(`svnnotify failed: ${stderr}`);
  return sendmail.mail();
}

/** The mail that the Perl svnnotify sends. */
export async function perlMail(args: string[], env: NodeJS.ProcessEnv = {}) {
  const sendmail = makeSendmail();
  await promisify(execFile)(PERL_SVNNOTIFY, ['--sendmail', sendmail.path, ...args], {
    env: { ...process.env, ...env },
  });
  return sendmail.mail();
}

export const SMTP_LOGIN = { user: 'mailer', pass: 'pässword 1' };

/** An SMTP server for the current test. It refuses recipients called nobody. */
export async function startSmtp(options: SMTPServerOptions = {}) {
  const received: { from: string; to: string[]; secure: boolean; user: unknown; raw: Buffer }[] = [];
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: options.key ? [] : ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      username === SMTP_LOGIN.user && password === SMTP_LOGIN.pass
        ? done(null, { user: username })
        : done(new Error('Wrong password')),
    onRcptTo: ({ address }, _session, done) => done(address.startsWith('nobody@') ? new Error('No such user') : null),
    onData: async (stream, { envelope, secure, user }, done) => {
      const from = envelope.mailFrom ? envelope.mailFrom.address : '';
      received.push({
        from,
        to: envelope.rcptTo.map(({ address }) => address),
        secure,
        user,
        raw: await buffer(stream),
      });
      done();
    },
    ...options,
  });
  // A client that distrusts the certificate hangs up in the handshake.
  server.on('error', () => {});
  server.listen(0, '127.0.0.1');
  await once(server.server, 'listening');
  onTestFinished(() => new Promise<void>((resolve) => server.close(() => resolve())));
  return { port: (server.server.address() as AddressInfo).port, received };
}

import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { Notifier } from 'libsvn/notify';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failureOf } from '../support/async';
import { makeCertificates } from '../support/certificates';
import { runNode } from '../support/child';
import { makeSendmail, parseMail, SMTP_LOGIN, SVNNOTIFY, startSmtp, svnnotify } from '../support/mail';
import { Sandbox, tempDir } from '../support/sandbox';
import { svnlook } from '../support/svn';
import { History, put, TO } from './history';

const certificates = makeCertificates();
const tls = { key: readFileSync(certificates.serverKey), cert: readFileSync(certificates.serverCertificate) };
const history = new History();
history.add('Café', put('a.txt', '.\n.dot\nnaïve\n'));
const commit = { reposPath: history.repo, revision: 1, to: 'dev@example.com', userDomain: 'example.com' };

function fileWith(content: string | Buffer) {
  const file = join(tempDir(), 'password');
  writeFileSync(file, content);
  return file;
}

async function listen(onConnection: (socket: Socket) => void) {
  const server = createServer(onConnection).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { server, port: (server.address() as AddressInfo).port };
}

const viaSmtp = (port: number, args: string[] = [], env = {}) =>
  svnnotify([...history.at(1), ...TO, '--smtp', 'localhost', '--smtp-port', String(port), ...args], env);
const TRUSTED = ['--smtp-tls', '--smtp-ca-file', certificates.authority];

function expectOneLine(exit: { code: number | null; stderr: string }, cause: RegExp) {
  expect(exit.stderr).toMatch(/^svnnotify: [^\n]+\n$/);
  expect(exit.stderr).toMatch(cause);
  expect(exit.code).toBe(1);
}

describe('a post-commit hook', () => {
  // As npm installs it globally: a link beside node. The hook's PATH need not have either.
  const bin = tempDir();
  symlinkSync(process.execPath, join(bin, 'node'));
  symlinkSync(SVNNOTIFY, join(bin, 'svnnotify'));
  const command = `'${bin}/svnnotify' -p "$1" -r "$2" --to dev@example.com -D example.com -d`;

  test('delivers through SMTP with STARTTLS and a login', async () => {
    const { port, received } = await startSmtp({ ...tls, authOptional: false });
    const box = new Sandbox();
    const login = `--smtp-user ${SMTP_LOGIN.user} --smtp-pass-file '${fileWith(`${SMTP_LOGIN.pass}\n`)}'`;
    box.hook('post-commit', `${command} --smtp localhost --smtp-port ${port} ${TRUSTED.join(' ')} ${login}`);
    box.write({ 'naïve.txt': '.\nçà\n' });
    // The server is in this process, so svn must not block it.
    const svn = `require('child_process').execSync('svn add naïve.txt && svn ci -m Übung --username alice', { stdio: 'inherit' })`;
    expect((await runNode(['-e', svn], { cwd: box.wc })).stderr).toBe('');

    expect(received).toMatchObject([
      { from: 'alice@example.com', to: ['dev@example.com'], secure: true, user: 'mailer' },
    ]);
    const mail = await parseMail(received[0].raw);
    expect(mail.subject).toBe('[1] Übung');
    expect(mail.text).toContain(svnlook('diff', box.repo));
    expect(mail.wire).toMatch(/^\p{ASCII}+$/u);
  });

  test('tells the committer of a failure, though the server has no UTF-8 locale', async () => {
    const box = new Sandbox();
    box.hook('post-commit', `${command} --sendmail '${makeSendmail('echo "boîte pleine" >&2; exit 75').path}'`);
    const args = ['mkdir', '-m', 'm', `${box.url}/a`];
    const { stdout, stderr } = spawnSync('svn', args, { env: { ...process.env, LC_ALL: 'C' } });
    expect(`${stdout}${stderr}`).toContain('status 75: bo{U+00EE}te pleine');
  });

  test('delivers through sendmail', async () => {
    const sendmail = makeSendmail();
    const box = new Sandbox();
    box.hook('post-commit', `${command} --sendmail '${sendmail.path}' --set-sender --language pt-BR`);
    box.commit({ 'naïve.txt': 'çà\n' });
    const mail = await sendmail.mail();
    expect(sendmail.args()).toEqual(['-oi', '-t', '-f', 'alice@example.com']);
    expect(sendmail.lang()).toBe('pt_BR.UTF-8');
    expect(mail.text).toContain(svnlook('diff', box.repo));
    expect(mail.wire).not.toContain('\r');
  });
});

describe('SMTP', () => {
  test('a certificate is verified, unless that is turned off', async () => {
    const { port, received } = await startSmtp(tls);
    expectOneLine(await viaSmtp(port, ['--smtp-tls']), /certificate.*--smtp-ca-file/);
    expectOneLine(await viaSmtp(port, [...TRUSTED, '--smtp', '127.0.0.1']), /does not match/);
    expect(received).toEqual([]);
    expect((await viaSmtp(port, ['--smtp-tls', '--smtp-insecure'])).code).toBe(0);
    expect(received).toMatchObject([{ secure: true }]);
  });

  test('--smtp-tls never falls back to plain text', async () => {
    const { port, received } = await startSmtp();
    expectOneLine(await viaSmtp(port, TRUSTED), /STARTTLS/);
    expect(received).toEqual([]);
  });

  test('the password comes from the option or the environment, and is never printed', async () => {
    const { port, received } = await startSmtp({ ...tls, authOptional: false });
    const login = [...TRUSTED, '--smtp-user', SMTP_LOGIN.user];
    const given = await viaSmtp(port, [...login, '--smtp-pass', SMTP_LOGIN.pass, '-VVV']);
    expect(given.stdout).toContain('Sent to dev@example.com');
    expect(given.stdout + given.stderr).not.toContain(SMTP_LOGIN.pass);
    await viaSmtp(port, login, { SVNNOTIFY_SMTP_PASS: SMTP_LOGIN.pass });
    expect(received).toHaveLength(2);
    expectOneLine(await viaSmtp(port, [...login, '--smtp-pass', 'wrong']), /Wrong password/);
    expectOneLine(await viaSmtp(port, login), /no password for mailer/);
    expectOneLine(await viaSmtp(port, [...login, '--smtp-pass-file', '/none']), /password file \/none/);
  });

  test.each([
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${SMTP_LOGIN.pass}\r\n`)],
    ['UTF-16', Buffer.from(`\ufeff${SMTP_LOGIN.pass}\r\n`, 'utf16le')],
  ])('a password file with %s', async (_name, content) => {
    const { port, received } = await startSmtp({ ...tls, allowInsecureAuth: true });
    await new Notifier({
      ...commit,
      smtp: `localhost:${port}`,
      smtpUser: 'mailer',
      smtpPassFile: fileWith(content),
    }).execute();
    expect(received).toMatchObject([{ user: 'mailer', secure: false }]);
  });

  test('Cc and Bcc get the mail, Bcc is hidden, and a local sender gets a domain', async () => {
    const { port, received } = await startSmtp();
    await viaSmtp(port, ['--add-header', 'Cc=c@example.com', '--add-header', 'Bcc=b@example.com']);
    expect(received).toMatchObject([
      { from: `alice@${hostname()}`, to: ['dev@example.com', 'c@example.com', 'b@example.com'] },
    ]);
    expect(received[0].raw.toString()).not.toContain('b@example.com');
  });

  test('a refused recipient is a failure, and the others get the mail', async () => {
    const { port, received } = await startSmtp();
    expectOneLine(await viaSmtp(port, ['-t', 'nobody@example.com']), /refused nobody@example.com.*No such user/);
    expect(received).toMatchObject([{ to: ['dev@example.com'] }]);
  });

  test('a server that hangs up, or is not there', async () => {
    const { server, port } = await listen((socket) => socket.end());
    expectOneLine(await viaSmtp(port), /closed/i);
    await once(server.close(), 'close');
    expectOneLine(await viaSmtp(port), /ECONNREFUSED/);
  });

  test('a silent server can be aborted', async () => {
    const controller = new AbortController();
    const { port } = await listen(() => controller.abort('enough'));
    const sending = new Notifier({ ...commit, smtp: `127.0.0.1:${port}`, signal: controller.signal }).execute();
    expect(await failureOf(sending)).toMatchObject({ name: 'AbortError', cause: 'enough' });
  });
});

describe('sendmail', () => {
  const withSendmail = (path: string) => svnnotify([...history.at(1), ...TO, '-s', path]);

  test('a failure is one line with its complaint', async () => {
    const full = makeSendmail('echo "queue is\nfull" >&2; exit 75');
    expectOneLine(await withSendmail(full.path), /status 75: queue is full/);
    expectOneLine(await withSendmail(makeSendmail('kill -9 $$').path), /SIGKILL/);
    expectOneLine(await withSendmail('/none/sendmail'), /cannot run \/none\/sendmail \(ENOENT\)/);
  });

  test.each(['SENDMAIL', 'PATH'])('is found through $%s', async (name) => {
    const sendmail = makeSendmail();
    const env = { [name]: name === 'PATH' ? join(sendmail.path, '..') : sendmail.path };
    await runNode([SVNNOTIFY, ...history.at(1), ...TO], { env });
    expect(sendmail.args()).toEqual(['-oi', '-t']);
  });

  test('is not run by --dry-run, which prints only the mail', async () => {
    const { stdout, stderr, sendmail } = await svnnotify([...history.at(1), ...TO, '-d', '--dry-run', '-V']);
    const mail = await parseMail(stdout);
    expect(mail.subject).toBe('[1] Café');
    expect(mail.text).toContain(svnlook('diff', history.repo));
    expect([stdout.includes('Preparing'), stderr.includes('Preparing'), sendmail.wasRun()]).toEqual([
      false,
      true,
      false,
    ]);
  });
});

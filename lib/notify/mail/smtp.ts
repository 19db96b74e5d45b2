import { once } from 'node:events';
import { connect } from 'node:net';
import { promisify } from 'node:util';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { readTextFile } from '../encodings';
import { withAsciiDomain } from './address-list';
import type { Mail } from './message';
import type { MailSettings } from './settings';

const SMTP_PORT = 25;
const IMPLICIT_TLS_PORT = 465;
const CONNECT_SECONDS = 30;

function credentials(settings: MailSettings): { user: string; pass: string } | undefined {
  const { smtpUser: user, smtpPass, smtpPassFile: file } = settings;
  if (!user) return undefined;
  const pass =
    smtpPass ||
    (file
      ? /[^\n]+/.exec(readTextFile(file, `the password file ${file}`, settings.encoding || undefined))?.[0]
      : process.env.SVNNOTIFY_SMTP_PASS);
  if (pass) return { user, pass };
  throw new Error(
    file
      ? `the password file ${file} is empty`
      : `there is no password for ${user}. Give --smtp-pass-file or --smtp-pass, or set SVNNOTIFY_SMTP_PASS.`,
  );
}

function endpoint(server: string, smtpPort: number | undefined): { host: string; port: number } {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(server) ?? [];
  return { host: bracketed ?? plain ?? server, port: Number(port) || smtpPort || SMTP_PORT };
}

async function converse(
  smtp: SMTPConnection,
  mail: Mail,
  sender: string,
  login: ReturnType<typeof credentials>,
): Promise<void> {
  await promisify(smtp.connect.bind(smtp))();
  const takesUtf8 = /^250[ -]SMTPUTF8\b/im.test(smtp.lastServerResponse || '');
  const fits = (address: string): boolean => takesUtf8 || !/\P{ASCII}/u.test(address);
  const recipients = mail.to.map(withAsciiDomain);
  const to = recipients.filter(fits);
  const unfit = [sender, ...recipients].filter((address) => !fits(address));
  const lacksUtf8 = `the server lacks SMTPUTF8, so it cannot take ${unfit.join(', ')}`;
  if (!fits(sender) || to.length === 0) throw new Error(lacksUtf8);

  if (login) await promisify(smtp.login.bind(smtp))(login);
  const sent = await promisify(smtp.send.bind(smtp))({ from: sender, to, size: mail.raw.length }, mail.raw);
  const problems = unfit.length > 0 ? [lacksUtf8] : [];
  if (sent?.rejected.length)
    problems.push(`the server refused ${sent.rejected.join(', ')}: ${sent.rejectedErrors?.[0]?.response}`);
  if (problems.length > 0) throw new Error(`it went to ${sent?.accepted.join(', ')}, but ${problems.join(', and ')}`);
}

/** Sends a mail over one SMTP connection. A refused recipient is a failure, though the others get the mail. */
export async function sendBySmtp(mail: Mail, sender: string, server: string, settings: MailSettings): Promise<void> {
  const { smtpCaFile, smtpTls, signal } = settings;
  const login = credentials(settings);
  const ca = smtpCaFile ? readTextFile(smtpCaFile, `the certificate file ${smtpCaFile}`) : undefined;
  const { host, port } = endpoint(server, settings.smtpPort);
  // Our own socket, because nodemailer would ask DNS before /etc/hosts, and cannot be aborted.
  const socket = connect({ host, port, signal, timeout: CONNECT_SECONDS * 1000 });
  const giveUp = () => socket.destroy(new Error(`no connection after ${CONNECT_SECONDS} seconds`));
  const smtp = new SMTPConnection({
    connection: socket,
    host,
    port,
    secure: port === IMPLICIT_TLS_PORT,
    requireTLS: smtpTls,
    ignoreTLS: !smtpTls,
    tls: { ca, rejectUnauthorized: !settings.smtpInsecure },
  });
  const broken = new Promise<never>((_, reject) => {
    socket.on('error', reject);
    smtp.on('error', reject);
  });
  try {
    await Promise.race([once(socket.once('timeout', giveUp), 'connect'), broken]);
    socket.off('timeout', giveUp);
    await Promise.race([converse(smtp, mail, sender, login), broken]);
    smtp.quit();
    // The mail is delivered, so a slow goodbye must not hold up the commit.
    socket.unref();
  } catch (cause) {
    smtp.close();
    socket.destroy();
    // When every address of a host fails, the error has only a code.
    const { message, code } = cause as NodeJS.ErrnoException;
    const advice = /certificate/i.test(message) ? '. To trust it, give its authority with --smtp-ca-file.' : '';
    throw new Error(`${message || code}${advice}`, { cause });
  }
}

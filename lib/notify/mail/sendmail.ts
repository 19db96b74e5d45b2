import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { MailSettings } from './settings';

/** Hooks start with no PATH. */
const USUAL_PLACES = ['/usr/local/bin', '/usr/bin', '/usr/sbin', '/usr/lib'];
const TIME_LIMIT_MINUTES = 10;
const LAST_WORDS_MS = 200;
const MAX_COMPLAINT_LENGTH = 1000;

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function findSendmail(): string {
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...USUAL_PLACES];
  const found = folders.map((folder) => join(folder, 'sendmail')).find(isProgram);
  if (!found) throw new Error('there is no sendmail program. Name one with --sendmail, or a server with --smtp.');
  return found;
}

function environment({ language, encoding }: MailSettings): NodeJS.ProcessEnv {
  if (!language || process.env.LANG) return process.env;
  const charset = !encoding || /^utf-8$/i.test(encoding) ? 'UTF-8' : encoding.replaceAll('-', '');
  return { ...process.env, LANG: `${language.replaceAll('-', '_')}.${charset}` };
}

/** Pipes a message to sendmail, which takes the recipients from its headers. */
export async function sendBySendmail(message: Buffer, sender: string, settings: MailSettings): Promise<void> {
  const program = settings.sendmail || process.env.SENDMAIL || findSendmail();
  // Quoted, it is the same address, and no wrapper script can take it for an option.
  const envelope = settings.setSender ? ['-f', sender.replace(/^-[^@]*/, '"$&"')] : [];
  const child = spawn(program, ['-oi', '-t', ...envelope], {
    stdio: ['pipe', 'inherit', 'pipe'],
    env: environment(settings),
    signal: settings.signal,
  });
  const limit = setTimeout(() => child.kill('SIGKILL'), TIME_LIMIT_MINUTES * 60_000);
  let complaint = '';
  child.stderr.setEncoding('utf8').on('data', (text) => {
    complaint = (complaint + text).slice(-MAX_COMPLAINT_LENGTH);
  });
  // If it stops reading, its exit status says why.
  child.stdin.on('error', () => {}).end(message);
  try {
    const [status, signal] = await once(child, 'exit').catch((cause) => {
      throw new Error(`cannot run ${program} (${cause.code})`, { cause });
    });
    if (status === 0) return;
    // Not for long: a child that it left behind can keep the pipe open.
    if (!child.stderr.closed)
      await once(child.stderr, 'close', { signal: AbortSignal.timeout(LAST_WORDS_MS) }).catch(() => {});
    const ending = child.killed
      ? `did not finish in ${TIME_LIMIT_MINUTES} minutes`
      : signal
        ? `was ended by ${signal}`
        : `exited with status ${status}`;
    throw new Error(`${program} ${ending}${complaint.trim() && `: ${complaint}`}`);
  } finally {
    clearTimeout(limit);
    child.stdin.destroy();
    child.stderr.destroy();
  }
}

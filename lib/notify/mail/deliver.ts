import { AbortError } from '../../index';
import { oneLine } from '../encodings';
import { parseAddresses, withAsciiDomain } from './address-list';
import type { Mail } from './message';
import type { MailSettings } from './settings';

/** Throws the package's AbortError if `signal` is aborted. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new AbortError(signal.reason);
}

/** Hands a mail to the SMTP server or to sendmail. A failure is an Error of one line. */
export async function deliver(mail: Mail, settings: MailSettings): Promise<void> {
  throwIfAborted(settings.signal);
  const sender = withAsciiDomain(parseAddresses(mail.from, 'The From header')[0]?.address ?? '');
  try {
    if (settings.smtp) {
      const { sendBySmtp }: typeof import('./smtp') = require('./smtp');
      await sendBySmtp(mail, sender, settings.smtp, settings);
    } else {
      const { sendBySendmail }: typeof import('./sendmail') = require('./sendmail');
      await sendBySendmail(mail.raw, sender, settings);
    }
  } catch (cause) {
    throwIfAborted(settings.signal);
    const route = settings.smtp ? ` through ${settings.smtp}` : '';
    throw new Error(oneLine(`Cannot send the mail${route}: ${(cause as Error).message}`).trim(), { cause });
  }
}

/** Rejects as soon as `signal` is aborted, even while `work` waits for a user's filter. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(new AbortError(signal.reason));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

// What both commands do around their work: arguments, help, output and exit status.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText, oneLine } from '../encodings';
import { UsageError } from './getopt';

const PACKAGE_ROOT = join(__dirname, '../../..');
const HELP_COLUMN = 33;

/** An option's declaration, the name of its value, and its line of help. Without help, it is not listed. */
export type Flag = readonly [spec: string, value?: string, help?: string];

/** Flags under their titles. */
export type FlagGroups = Readonly<Record<string, readonly Flag[]>>;

/** The declarations of the flags. */
export const specsOf = (groups: FlagGroups): string[] =>
  Object.values(groups).flatMap((flags) => flags.map(([spec]) => spec));

/** How both commands send mail. */
export const DELIVERY_FLAGS: readonly Flag[] = [
  ['sendmail|s=s', 'PROGRAM', 'The sendmail to use, if not the usual one'],
  ['set-sender|E', '', "Make the From address the envelope's sender"],
  ['smtp=s', 'HOST', 'Send through this server, not sendmail'],
  ['smtp-port=i', 'PORT', '25 by default; 465 has TLS from the start'],
  ['smtp-tls!', '', 'Send only after STARTTLS'],
  ['smtp-user=s', 'NAME', 'Log in with this name'],
  ['smtp-pass=s', 'PASSWORD', 'Safer: set SVNNOTIFY_SMTP_PASS, or use a file'],
  ['smtp-pass-file=s', 'FILE', 'Read the password from this file'],
  ['smtp-ca-file=s', 'FILE', 'Trust the authorities in this PEM file'],
  ['smtp-insecure', '', "Do not verify the server's certificate"],
  ['dry-run', '', 'Print the mail, and send nothing'],
];

/** The text of --help. */
export function helpText(introduction: string, groups: FlagGroups): string {
  const line = ([spec, value, help]: Flag): string => {
    const [long, ...others] = spec.replace(/[=!+].*/, '').split('|');
    const short = others.find((name) => name.length === 1);
    return `  ${short ? `-${short},` : '   '} --${long} ${value} `.padEnd(HELP_COLUMN) + help;
  };
  const sections = Object.entries(groups).map(
    ([title, flags]) =>
      `${title}:\n${flags
        .filter((flag) => flag[2])
        .map(line)
        .join('\n')}\n`,
  );
  return [`${introduction}\n`, ...sections].join('\n');
}

/** The text of --version. */
export const versionText = (command: string): string =>
  `${command} ${require(join(PACKAGE_ROOT, 'package.json')).version} (libsvn for Node.js)\n`;

/** The text of --man: pages of the package's manual. */
export const manualText = (...pages: string[]): string =>
  pages.map((page) => readFileSync(join(PACKAGE_ROOT, 'docs', page), 'utf8')).join('\n');

/** `"$(cat FILE)"` of a UTF-16 file has its byte-order mark, and none of its zero bytes. Only ASCII survives that. */
function withoutUtf16Mark(arg: string): string {
  const [, flag = '', text] = /^(--[\w-]+=|-[A-Za-z]+)?(?:\xff\xfe|\xfe\xff)(.*)$/s.exec(arg) ?? [];
  if (text === undefined) return arg;
  if (/^[ -~\t\r\n]*$/.test(text)) return flag + text;
  throw new UsageError('an argument is UTF-16 text, which a command line cannot hold. Save it as UTF-8');
}

/** The arguments again, with those that are not UTF-8 read in `encoding`. Node has lost their bytes; Linux has not. */
export function argumentsIn(encoding: string, args: string[]): string[] {
  if (process.platform !== 'linux' || !args.some((arg) => arg.includes('\ufffd'))) return args;
  const exact = readFileSync('/proc/self/cmdline', 'latin1')
    .split('\0')
    .slice(-args.length - 1, -1);
  return exact
    .map((arg) => Buffer.from(withoutUtf16Mark(arg), 'latin1'))
    .map((bytes) => (isUtf8(bytes) ? bytes.toString() : decodeText(bytes, encoding)));
}

/** An error's message in one line, with the API's option names as flags. */
function explain(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  if (!(error instanceof TypeError)) return oneLine(message);
  const flag = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return oneLine(message.replace(/\boptions\.(\w+)(?:\[[^\]]*\])*/g, (_, name) => flag(name)));
}

/** Runs a command, and prints what it gives. The status is 2 for a wrong command line and 1 for any other failure. */
export async function runCommand(
  command: string,
  work: (args: string[]) => Promise<string | Buffer | undefined>,
): Promise<void> {
  const fail = (problem: string, status: number): void => {
    process.stderr.write(`${command}: ${problem}\n`);
    process.exitCode = status;
  };
  // Node would exit with 0, and no mail.
  const stalled = () => fail('a filter or handler returned a promise that never settled', 1);
  process.once('beforeExit', stalled);
  try {
    const output = await work(process.argv.slice(2));
    if (output === undefined) return;
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') fail(explain(error), 1);
    });
    process.stdout.write(output);
  } catch (error) {
    if (error instanceof UsageError) fail(`${explain(error)}. See ${command} --help.`, 2);
    else fail(explain(error), error instanceof TypeError && /\boptions\./.test(error.message) ? 2 : 1);
  } finally {
    process.off('beforeExit', stalled);
  }
}

import { encodingName, readTextFile } from '../encodings';
import type { ReviewOptions } from '../review';
import {
  argumentsIn,
  DELIVERY_FLAGS,
  type FlagGroups,
  helpText,
  manualText,
  runCommand,
  specsOf,
  versionText,
} from './command';
import { getOptions, UsageError } from './getopt';

const STANDARD_INPUT = 0;

const INTRODUCTION = `Usage: svnreview [PATH...] --to ADDRESS -m TEXT [OPTION...]

Mails the uncommitted changes at each PATH, or in the current directory, and puts
the files in the changelist 'in-review'. It commits nothing. The text can name
recipients too: <e-mail:ann@example.com;bob@example.com>`;

const FLAGS: FlagGroups = {
  'The mail': [
    ['to|t=s@', 'ADDRESS', 'A recipient; can be repeated'],
    ['message|m=s', 'TEXT', 'What to tell the reviewers'],
    ['file|F=s', 'FILE', 'Read that from a file; - is standard input'],
    ['subject=s', 'TEXT', "By default, the text's first sentence"],
    ['from|f=s', 'ADDRESS', 'By default $EMAIL, or your account'],
    ['user-domain|D=s', 'DOMAIN', 'Send from account@DOMAIN'],
    ['reply-to|R=s', 'ADDRESS', 'Where replies go'],
    ['add-header=s%', 'NAME=VALUE', 'One more header; can be repeated'],
    ['max-diff-length|e=i', 'N', 'Stop the diff at N characters'],
    ['encoding|c=s', 'NAME', 'Of the mail, of FILE, and the default for the next'],
    ['diff-encoding=s', 'NAME', 'Of the changed files'],
    ['language|g=s', 'TAG', 'For the Content-Language header'],
  ],
  Delivery: DELIVERY_FLAGS,
  Information: [
    ['help|h', '', 'Print this list'],
    ['man', '', 'Print the manual'],
    ['version|v', '', 'Print the version'],
  ],
};

runCommand('svnreview', async (given) => {
  const early = getOptions(given, [specsOf(FLAGS)]).values;
  if (early.version) return versionText('svnreview');
  if (early.help) return helpText(INTRODUCTION, FLAGS);
  if (early.man) return manualText('mail-review.md');

  const encoding = encodingName(early.encoding || 'UTF-8', 'options.encoding');
  const { values, operands } = getOptions(argumentsIn(encoding, given), [specsOf(FLAGS)]);
  const { file, ...options } = values;
  if ((file === undefined) === (options.message === undefined))
    throw new UsageError('give the text with either --message or --file');
  if (typeof file === 'string')
    options.message = readTextFile(file === '-' ? STANDARD_INPUT : file, `the message file ${file}`, encoding);

  const { sendForReview }: typeof import('../review') = require('../review');
  const review = await sendForReview(operands.length > 0 ? operands : '.', options as unknown as ReviewOptions);
  for (const warning of review.warnings) console.error(`svnreview: ${warning}`);
  if (options.dryRun) return review.mail.raw;
  const count = review.paths.length;
  return `Sent ${count} changed path${count === 1 ? '' : 's'} to ${review.mail.to.join(', ')}.\n`;
});

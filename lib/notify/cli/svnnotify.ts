import { encodingName } from '../encodings';
import { loadFilter, loadHandlers } from '../plugin-loader';
import type { NotifierOptions } from '../types';
import { argumentsIn, helpText, manualText, runCommand, versionText } from './command';
import { getOptions, keyOf, UsageError } from './getopt';
import { FLAGS, TIERS } from './svnnotify-flags';

const INTRODUCTION = `Usage: svnnotify --repos-path "$1" --revision "$2" --to ADDRESS [OPTION...]

Mails a Subversion commit. Run it from the post-commit hook.`;

/** The options that the chosen filters and handlers declare. */
async function pluginSpecs(values: Record<string, unknown>): Promise<string[]> {
  const {
    filter = [],
    handler,
    alternative,
  } = values as { filter?: string[]; handler?: string; alternative?: string[] };
  const plugins = [
    ...(await Promise.all(filter.filter(Boolean).map(loadFilter))),
    ...(await loadHandlers(handler, alternative)),
  ];
  return plugins.flatMap((plugin) => (typeof plugin === 'string' ? [] : (plugin.options ?? [])));
}

function notifierOptions(values: Record<string, unknown>, customSpecs: string[]): NotifierOptions {
  const options = { ...values };
  const custom: Record<string, unknown> = {};
  const ownKeys = new Set(TIERS.flat().map(keyOf));
  for (const key of customSpecs.map(keyOf).filter((key) => key in values)) {
    custom[key] = values[key];
    if (!ownKeys.has(key)) delete options[key];
  }
  if (values.ticketMap) {
    const pairs = Object.entries(values.ticketMap as Record<string, string[]>);
    options.ticketMap = Object.fromEntries(pairs.map(([key, urls]) => [key, urls.at(-1)]));
  }
  return { ...options, custom } as unknown as NotifierOptions;
}

runCommand('svnnotify', async (given) => {
  const early = getOptions(given, TIERS, { skipUnknown: true }).values;
  if (early.version) return versionText('svnnotify');
  if (early.help) return helpText(INTRODUCTION, FLAGS);
  if (early.man) return manualText('mail.md', 'mail-filters.md');

  const args = argumentsIn(encodingName(early.encoding || 'UTF-8', 'options.encoding'), given);
  const customSpecs = await pluginSpecs(early);
  const { values, operands } = getOptions(args, [...TIERS, customSpecs]);
  if (!values.reposPath) throw new UsageError('--repos-path is required');
  if (!values.revision) throw new UsageError('--revision is required');
  // The original ignores these, so a hook that has some must go on working.
  if (operands.length > 0) console.error(`svnnotify: ignoring ${operands.length} argument(s) that belong to no option`);

  const { Notifier }: typeof import('../notifier') = require('../notifier');
  const mail = await new Notifier(notifierOptions(values, customSpecs)).execute();
  if (!values.dryRun) return undefined;
  if (mail.to.length === 0) console.error('svnnotify: this commit has no recipients');
  return mail.raw;
});

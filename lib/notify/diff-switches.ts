import type { RootDiffOptions } from '../index';

const SWITCHES = new Map<string, RootDiffOptions>([
  ['--no-diff-added', { diffAdded: false }],
  ['--no-diff-deleted', { diffDeleted: false }],
  ['--diff-copy-from', { diffCopyFrom: true }],
  ['--ignore-properties', { ignoreProperties: true }],
  ['--properties-only', { propertiesOnly: true }],
]);

/** Splits at spaces, except in quotes. */
const wordsOf = (text: string): string[] =>
  (text.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? []).map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));

/** Reads the switches of `svnlook diff`, such as `--no-diff-added -x '-b -U 1'`. */
export function parseDiffSwitches(text: string): RootDiffOptions {
  const options: RootDiffOptions = {};
  const words = wordsOf(text);
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, name, attached] = /^(--extensions|--diff-cmd)(?:=(.*))?$/s.exec(word) ?? /^(-x)(.+)?$/s.exec(word) ?? [];
    if (!name) {
      if (!SWITCHES.has(word))
        throw new TypeError(
          `options.diffSwitches has '${word}', which is none of ${[...SWITCHES.keys(), '--diff-cmd', '-x'].join(', ')}`,
        );
      Object.assign(options, SWITCHES.get(word));
      continue;
    }
    const value = attached ?? words.shift();
    if (value === undefined) throw new TypeError(`options.diffSwitches has no value after ${name}`);
    if (name === '--diff-cmd') options.diffCmd = value;
    else options.diffOptions = value.split(/\s+/).filter(Boolean);
  }
  return options;
}

// Reads a command line as Perl's Getopt::Long does with bundling on. Node's parseArgs has no abbreviations, aliases,
// name=value options, or values that start with a dash.
import { withoutByteOrderMark } from '../encodings';

/** A mistake on the command line. */
export class UsageError extends Error {}

interface Option {
  names: string[];
  /** The first name, in camelCase. */
  key: string;
  /** `''` for a switch, `!` if it has a --no- form, `+` if it counts, `s` for a string, `i` for an integer. */
  type: string;
  /** `@` for a list, `%` for NAME=VALUE pairs. */
  gather: string;
}

/** One way to write an option. */
interface Spelling {
  name: string;
  option: Option;
  negated: boolean;
}

/** What a command line says. The values of a `%` option are, for each name, all that were given. */
export interface CommandLine {
  values: Record<string, unknown>;
  operands: string[];
}

/** The key under which a declaration such as `'repos-path|p=s'` gives its value. */
export const keyOf = (spec: string): string =>
  (/^[\w-]*/.exec(spec)?.[0] ?? '').replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());

function spellingsOf(spec: string): Spelling[] {
  const [, names = '', type = '', gather = ''] = /^([\w|-]*)=?([!+si]?)([@%]?)$/.exec(spec) ?? [];
  const option = { names: names.split('|'), key: keyOf(spec), type, gather };
  return option.names.flatMap((name) => [
    { name: name.length > 1 ? name.toLowerCase() : name, option, negated: false },
    ...(type === '!' ? [`no-${name}`, `no${name}`].map((name) => ({ name, option, negated: true })) : []),
  ]);
}

class Reader {
  readonly line: CommandLine = { values: {}, operands: [] };
  readonly #tiers: Spelling[][];
  /** The next argument is last. */
  readonly #unread: string[];

  constructor(
    args: readonly string[],
    tiers: readonly (readonly string[])[],
    private readonly skipUnknown: boolean,
  ) {
    this.#tiers = tiers.map((specs) => specs.flatMap(spellingsOf));
    this.#unread = [...args].reverse();
  }

  read(): CommandLine {
    for (let arg = this.#unread.pop(); arg !== undefined; arg = this.#unread.pop()) {
      if (arg === '--') this.line.operands = this.line.operands.concat(this.#unread.splice(0).reverse());
      else if (arg.startsWith('--')) this.#long(arg);
      else if (/^-./s.test(arg)) this.#bundle(arg);
      else this.line.operands.push(arg);
    }
    return this.line;
  }

  #exactly(name: string): Spelling | undefined {
    return this.#tiers.flat().find((spelling) => spelling.name === name);
  }

  #unknown(problem: string): undefined {
    if (!this.skipUnknown) throw new UsageError(problem);
  }

  #abbreviated(given: string): Spelling | undefined {
    const all: Spelling[] = [];
    for (const tier of this.#tiers) {
      const hits = tier.filter(({ name }) => name.startsWith(given.toLowerCase()));
      const [first] = hits;
      if (first && hits.every((hit) => hit.option === first.option && hit.negated === first.negated)) return first;
      all.push(...hits);
    }
    return this.#unknown(
      all.length > 0
        ? `--${given} is ambiguous: ${all.map(({ name }) => `--${name}`).join(', ')}`
        : `unknown option --${given}`,
    );
  }

  #long(arg: string): void {
    const [, given = '', attached] = /^--(.[^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    const found = this.#exactly(given) ?? this.#exactly(given.toLowerCase()) ?? this.#abbreviated(given);
    if (!found) return;
    const { option, negated, name } = found;
    if (/[si]/.test(option.type)) this.#store(option, `--${name}`, attached);
    else if (attached === undefined) this.#switch(option, !negated);
    else throw new UsageError(`--${name} does not take a value`);
  }

  #bundle(arg: string): void {
    let rest = arg.slice(1);
    while (rest) {
      const letter = String.fromCodePoint(rest.codePointAt(0) as number);
      const option = this.#exactly(letter)?.option ?? this.#unknown(`unknown option -${letter}`);
      if (!option) return;
      rest = rest.slice(letter.length);
      if (!/[si]/.test(option.type)) {
        this.#switch(option, true);
        continue;
      }
      // Switches can follow a number, as in -i72d.
      const value = (option.type === 'i' && /^[-+]?\d[\d_]*/.exec(rest)?.[0]) || rest;
      rest = rest.slice(value.length);
      this.#store(option, `-${letter}`, value || undefined);
    }
  }

  #switch({ key, type }: Option, on: boolean): void {
    this.line.values[key] = type === '+' ? Number(this.line.values[key] ?? 0) + 1 : on;
  }

  #store({ key, type, gather }: Option, flag: string, attached: string | undefined): void {
    const { values } = this.line;
    const given = attached ?? this.#unread.pop();
    if (given === undefined) throw new UsageError(`${flag} needs a value`);
    // "$(cat FILE)" keeps both of these, from a file that was saved on Windows.
    const text = withoutByteOrderMark(given).replace(/\r$/, '');
    const convert = (value: string): string | number => {
      if (type === 's') return value;
      if (!/^[-+]?\d[\d_]*$/.test(value)) throw new UsageError(`${flag} needs a whole number, not '${value}'`);
      return Number(value.replaceAll('_', ''));
    };
    if (gather === '%') {
      const [, name, value] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
      if (name === undefined || value === undefined)
        throw new UsageError(`${flag} needs two parts with = between them, not '${text}'`);
      const pairs = (values[key] ?? Object.create(null)) as Record<string, unknown[]>;
      pairs[name] ??= [];
      pairs[name].push(convert(value));
      values[key] = pairs;
    } else if (gather === '@') {
      values[key] ??= [];
      (values[key] as unknown[]).push(convert(text));
    } else values[key] = convert(text);
  }
}

/**
 * Reads `args` by declarations such as `'to|t=s@'`. An abbreviation is looked up tier by tier, so that an option in a
 * later tier never makes one of an earlier tier ambiguous.
 */
export function getOptions(
  args: readonly string[],
  tiers: readonly (readonly string[])[],
  { skipUnknown = false } = {},
): CommandLine {
  return new Reader(args, tiers, skipUnknown).read();
}

// Reads a Perl regular expression. Only constructs known to mean the same get through; the rest are refused by name.

const WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\u200c\\u200d';
const BLANK = '\\t\\p{Zs}';
const VERTICAL = '\\n-\\r\\x85\\u2028\\u2029';
const END = '(?![^])';

/** Perl's classes cover all of Unicode, where JavaScript's are ASCII. */
const CLASS_ESCAPES: Record<string, string> = {
  d: '\\p{Nd}',
  w: WORD,
  s: '\\p{White_Space}',
  h: BLANK,
  v: VERTICAL,
};

const POSIX_CLASSES = new Map([
  ['alpha', '\\p{Alphabetic}'],
  ['alnum', '\\p{Alphabetic}\\p{Nd}'],
  ['ascii', '\\0-\\x7f'],
  ['blank', BLANK],
  ['cntrl', '\\p{Cc}'],
  ['digit', '\\p{Nd}'],
  ['graph', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}'],
  ['lower', '\\p{Lowercase}'],
  ['print', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}\\p{Zs}'],
  ['punct', '\\p{P}$+<=>\\^`|~'],
  ['space', '\\p{White_Space}'],
  ['upper', '\\p{Uppercase}'],
  ['word', WORD],
  ['xdigit', '\\p{Hex_Digit}'],
]);

const ASSERTIONS: Record<string, string> = {
  A: '^',
  z: END,
  Z: `(?=\\n?${END})`,
  b: `(?:(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}]))`,
  B: `(?:(?<=[${WORD}])(?=[${WORD}])|(?<![${WORD}])(?![${WORD}]))`,
  R: `(?:\\r\\n|(?!\\r\\n)[${VERTICAL}])`,
  N: '[^\\n]',
};

const CONTROLS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, f: 12, r: 13, e: 27 };

/** Tried where a token starts, outside a character class. */
const REFUSED: [RegExp, string][] = [
  [/^\(\?>/, 'the atomic group'],
  [/^\(\?\|/, 'the branch reset'],
  [/^\(\?\(/, 'the conditional'],
  [/^\(\?\??\{/, 'the embedded code'],
  [/^\(\?(?:R|[-+]?\d+|&|P>)/, 'the recursion'],
  [/^\(\?\[/, 'the extended class'],
  [/^\(\*\w*/, 'the verb'],
  [/^\\[bB]\{/, 'the boundary type'],
  [/^\\N\{(?![\d,]|U\+)/, 'the named character'],
];

/** The characters of a class, or all but those. */
interface CharSet {
  members: string;
  negated: boolean;
}

interface Modes {
  s: boolean;
  m: boolean;
  x: boolean;
}

const literal = (code: number): string => `\\u{${code.toString(16)}}`;
const bracket = (set: CharSet): string => `[${set.negated ? '^' : ''}${set.members}]`;

class Translation {
  #rest: string;
  #modes: Modes = { s: false, m: false, x: false };
  readonly #outerModes: Modes[] = [];
  #output = '';
  #groups = 0;
  #hasBackreference = false;
  #hasOptionalPart = false;

  constructor(
    source: string,
    private ignoreCase: boolean,
  ) {
    this.#rest = source;
  }

  compile(flags: string): RegExp {
    while (this.#rest) this.#output += this.#token();
    // A reference to a group that took no part fails in Perl, and matches in JavaScript.
    if (this.#hasBackreference && this.#hasOptionalPart)
      this.#refuse('a backreference together with an alternative or an optional group');
    return new RegExp(this.#output, `u${this.ignoreCase ? 'i' : ''}${flags}`);
  }

  #refuse(what: string): never {
    throw new Error(`${what} is not supported`);
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    const found = pattern.exec(this.#rest);
    if (found) this.#rest = this.#rest.slice(found[0].length);
    return found;
  }

  #token(): string {
    if (this.#take(/^\(\?#[^)]*\)/)) return '';
    if (this.#modes.x && this.#take(/^(?:[ \t-\r]+|#.*)/)) return '';
    for (const [pattern, name] of REFUSED) {
      const found = pattern.exec(this.#rest);
      if (found) this.#refuse(`${name} ${found[0]}`);
    }
    if (this.#take(/^\(/)) return this.#openGroup();
    if (this.#take(/^\)/)) {
      this.#modes = this.#outerModes.pop() ?? this.#modes;
      return ')';
    }
    if (this.#take(/^\|/)) {
      this.#hasOptionalPart = true;
      return '|';
    }
    if (this.#take(/^\[/)) return this.#characterClass();
    if (this.#take(/^\./)) return this.#modes.s ? '[^]' : '[^\\n]';
    if (this.#take(/^\^/)) return this.#modes.m ? '(?:^|(?<=\\n)(?=[^]))' : '^';
    if (this.#take(/^\$/)) return this.#modes.m ? '(?![^\\n])' : `(?=\\n?${END})`;
    const assertion = this.#take(/^\\(?!N\{U)([AzZbBRN])/);
    if (assertion) return ASSERTIONS[assertion[1] as string] as string;
    const special = this.#quantifier() ?? this.#backreference();
    if (special) return special;
    const set = this.#classEscape();
    return set ? bracket(set) : literal(this.#character());
  }

  #quantifier(): string | undefined {
    const found = this.#take(/^([*+?]|\{ *(?:\d+ *(?:, *\d* *)?|, *\d+ *)\})([?+]?)/);
    if (!found) return undefined;
    if (found[2] === '+') this.#refuse(`the possessive quantifier ${found[0]}`);
    const quantifier = found[0].replaceAll(' ', '').replace('{,', '{0,');
    if (this.#output.endsWith(')') && /^(?:[*?]|\{0)/.test(quantifier)) this.#hasOptionalPart = true;
    return quantifier;
  }

  #backreference(): string | undefined {
    const found = this.#take(/^(?:\\([1-9])(?!\d)|\\g(-?\d+)|\\g\{(-?\w+)\}|\\k[<'{](\w+)[>'}])/);
    if (!found) return undefined;
    this.#hasBackreference = true;
    const target = found.slice(1).find(Boolean) as string;
    const number = Number(target);
    if (Number.isNaN(number)) return `\\k<${target}>`;
    const group = number < 0 ? this.#groups + 1 + number : number;
    if (group < 1 || group > this.#groups)
      this.#refuse(`the reference ${found[0]} to a group that does not come before it`);
    return `\\${group}`;
  }

  #openGroup(): string {
    const outer = this.#modes;
    const modifiers = this.#take(/^\?(\^?[a-z]*)(?:-([a-z]*))?([:)])/);
    if (modifiers) this.#applyModifiers(modifiers);
    if (modifiers?.[3] === ')') return '';
    this.#outerModes.push(outer);
    if (modifiers) return '(?:';
    const look = this.#take(/^\?<?[=!]/);
    if (look) return `(${look[0]}`;
    const name = this.#take(/^\?P?[<'](\w+)[>']/)?.[1];
    if (!name && this.#rest.startsWith('?')) this.#refuse(`the group (${this.#rest.slice(0, 3)}`);
    this.#groups++;
    return name ? `(?<${name}>` : '(';
  }

  #applyModifiers([whole, on = '', off = '', end]: RegExpExecArray): void {
    if (/[^imsxu^]|xx/.test(on + off)) this.#refuse(`the modifier (${whole}`);
    const now = (letter: string, before: boolean): boolean =>
      on.includes(letter) || (before && !off.includes(letter) && on[0] !== '^');
    const { s, m, x } = this.#modes;
    this.#modes = { s: now('s', s), m: now('m', m), x: now('x', x) };
    const ignoreCase = now('i', this.ignoreCase);
    const coversAll = end === ')' && /^\^?$/.test(this.#output);
    if (ignoreCase !== this.ignoreCase && !coversAll)
      this.#refuse(`the modifier (${whole} for only a part of the pattern`);
    this.ignoreCase = ignoreCase;
  }

  #characterClass(): string {
    const negated = this.#take(/^\^/) !== null;
    const sets: string[] = [];
    do {
      if (!this.#rest) throw new Error('a [ is not closed');
      const set = this.#posixClass() ?? this.#classEscape();
      if (set) {
        sets.push(bracket(set));
        continue;
      }
      const first = literal(this.#character());
      const isRange = this.#take(/^-(?!\]|$|\[:|\\[dwshvp])/i);
      sets.push(isRange ? `[${first}-${literal(this.#character())}]` : `[${first}]`);
    } while (!this.#take(/^\]/));
    // A class cannot hold a negated one. A lookahead can, and unlike bare alternatives it never backtracks.
    if (sets.some((set) => set.startsWith('[^'))) return `(?:(?${negated ? '!' : '='}${sets.join('|')})[^])`;
    return bracket({ members: sets.map((set) => set.slice(1, -1)).join(''), negated });
  }

  #posixClass(): CharSet | undefined {
    const found = this.#take(/^\[([:=.])(\^?)(\w+)\1\]/);
    if (!found) return undefined;
    const members = found[1] === ':' && POSIX_CLASSES.get(found[3] as string);
    if (!members) this.#refuse(`the class ${found[0]}`);
    return { members, negated: found[2] === '^' };
  }

  #classEscape(): CharSet | undefined {
    const letter = this.#take(/^\\([dwshv])/i)?.[1];
    if (letter) {
      const lower = letter.toLowerCase();
      return { members: CLASS_ESCAPES[lower] as string, negated: letter !== lower };
    }
    const found = this.#take(/^\\([pP])(?:\{(\^?)(?:Is)?([^}]*)\}|(\w))/);
    if (!found) return undefined;
    const name = found[3] ?? (found[4] as string);
    const members = [`\\p{${name}}`, `\\p{Script_Extensions=${name}}`].find(isValid);
    if (!members) this.#refuse(`the property ${found[0]}`);
    return { members, negated: (found[1] === 'P') !== (found[2] === '^') };
  }

  #character(): number {
    const hex = this.#take(/^\\(?:(?:x\{|N\{U\+)([\da-fA-F]+)\}|x([\da-fA-F]{1,2}))/);
    if (hex) return Number.parseInt(hex[1] ?? (hex[2] as string), 16);
    const octal = this.#take(/^\\(?:o\{([0-7]+)\}|(0[0-7]{0,2}))/);
    if (octal) return Number.parseInt(octal[1] ?? (octal[2] as string), 8);
    const control = this.#take(/^\\c([a-zA-Z])/)?.[1];
    if (control) return control.charCodeAt(0) % 32;
    const letter = this.#take(/^\\([a-zA-Z]|\d+|$)/)?.[1];
    if (letter !== undefined) return CONTROLS[letter] ?? this.#refuse(`the escape \\${letter}`);
    return this.#take(/^\\?(.)/su)?.[1]?.codePointAt(0) as number;
  }
}

function isValid(source: string): boolean {
  try {
    return Boolean(new RegExp(source, 'u'));
  } catch {
    return false;
  }
}

/**
 * Compiles a Perl pattern, or throws a TypeError that has the option's `name` and the construct at fault. A RegExp is
 * JavaScript's own, and keeps its meaning. `flags` can have `g` and `i`.
 */
export function perlRegex(pattern: string | RegExp, name: string, flags = ''): RegExp {
  const global = flags.includes('g') ? 'g' : '';
  if (typeof pattern !== 'string') return new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, '') + global);
  try {
    return new Translation(pattern, flags.includes('i')).compile(global);
  } catch (error) {
    // V8's message quotes the translation, which the user has never seen.
    const problem = (error as Error).message.replace(/^Invalid regular.*: /s, '');
    throw new TypeError(`${name} has the pattern '${pattern}': ${problem}`);
  }
}

import { type Check, record, revision } from './checks';

/** A check for each option. Write `{ ... } satisfies Schema<SomeOptions>`, so that the two cannot drift apart. */
export type Schema<Options> = { [Name in keyof Options]-?: Check<unknown> };

/** What `readOptions` gives for a schema. */
export type Checked<S> = {
  [Name in keyof S]?: S[Name] extends Check<infer T> ? T : never;
};

/** pysvn's names that have another here. */
const RENAMED: Record<string, string> = { recurse: 'depth', recursive: 'depth', ignore: 'noIgnore', rev: 'revision' };

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (const letter of a) {
    const next = [(row[0] as number) + 1];
    for (let j = 0; j < b.length; j++) {
      const replaced = (row[j] as number) + (letter === b[j] ? 0 : 1);
      next.push(Math.min(replaced, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}

function nearest(wrong: string, names: string[]): string | undefined {
  const renamed = names.find((name) => name === RENAMED[wrong]);
  if (renamed) return renamed;
  const plain = wrong.slice(0, 64).toLowerCase().replace(/[-_]/g, '');
  const distance = (name: string): number => {
    const edits = editDistance(plain, name.toLowerCase());
    return name.toLowerCase().includes(plain) ? edits / 4 : edits;
  };
  return names.toSorted((a, b) => distance(a) - distance(b))[0];
}

/** With the options that `given` inherits, such as a class's getters. */
function entriesOf(given: Record<string, unknown>, schema: object): [string, unknown][] {
  const prototype = Object.getPrototypeOf(given);
  if (prototype === Object.prototype || prototype === null) return Object.entries(given);
  const inherited = Object.keys(schema).filter((key) => key in given && !Object.hasOwn(given, key));
  return [...Object.keys(given), ...inherited].map((key) => [key, given[key]]);
}

/** Checks an optional object of options. An unknown one is a TypeError that names the nearest right one. */
export function readOptions<S extends Record<string, Check<unknown>>>(
  value: unknown,
  schema: S,
  name = 'options',
): Checked<S> {
  const checked: Record<string, unknown> = {};
  for (const [key, option] of value === undefined ? [] : entriesOf(record(value, name), schema)) {
    const check = Object.hasOwn(schema, key) ? schema[key] : undefined;
    if (!check) {
      const hint = nearest(key, Object.keys(schema));
      throw new TypeError(`Unknown key '${key}' in ${name}.${hint ? ` Did you mean '${hint}'?` : ''}`);
    }
    if (option !== undefined) checked[key] = check(option, `${name}.${key}`);
  }
  return checked as Checked<S>;
}

/** An object with the keys of `schema`, of which it must have the `required` ones. */
export function shape<S extends Record<string, Check<unknown>>, Key extends keyof S & string = never>(
  schema: S,
  ...required: Key[]
): Check<Checked<S> & Required<Pick<Checked<S>, Key>>> {
  return (value, name) => {
    const checked = readOptions(record(value, name), schema, name);
    const missing = required.find((key) => checked[key] === undefined);
    if (missing) throw new TypeError(`${name}.${missing} is required`);
    return checked as Checked<S> & Required<Pick<Checked<S>, Key>>;
  };
}

/** A `{ start, end }` of revisions. */
export const range = shape({ start: revision, end: revision }, 'start', 'end');

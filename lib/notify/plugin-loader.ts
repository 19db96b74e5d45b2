// Finds, loads and checks filters and handlers.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as check from '../core/checks';
import { shape } from '../core/options';
import { matching } from './mail/settings';
import type { Filter, Handler } from './types';

/** The handlers that write one body. */
export type BuiltInHandler = 'Text' | 'HTML' | 'HTML::ColorDiff';

const HANDLER_NAMES = ['Text', 'HTML', 'HTML::ColorDiff', 'Alternative'] as const;

const BUILT_IN_FILTERS = new Map<string, () => Filter>([
  ['markdown', () => require('./filters/markdown').markdown],
  ['trac', () => require('./filters/trac').trac],
]);

const FILTER_POINTS = [
  'prePrepare',
  'recipients',
  'from',
  'subject',
  'postPrepare',
  'preExecute',
  'headers',
  'diff',
  'startHtml',
  'css',
  'startBody',
  'metadata',
  'logMessage',
  'fileLists',
  'endBody',
  'postExecute',
] as const satisfies (keyof Filter)[];

const optionSpecs = check.optional(
  check.arrayOf(matching(/^\w[\w-]*(\|\w[\w-]*)*([!+]|=[si][@%]?)?$/, "an option such as 'team=s'")),
);

function objectOf(value: unknown, name: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    check.refuse(name, 'a name, a path or an object', value);
  return value as Record<string, unknown>;
}

function asFilter(value: unknown, name: string): Filter {
  const members = objectOf(value, name);
  const known = Object.fromEntries(FILTER_POINTS.map((point) => [point, check.callback]));
  // A module can export helpers too, but a point under its Perl name would silently never run.
  const misspelt = Object.keys(members).filter(
    (key) =>
      !Object.hasOwn(known, key) &&
      FILTER_POINTS.some((point) => point.toLowerCase() === key.toLowerCase().replaceAll('_', '')),
  );
  const points = [...FILTER_POINTS, ...misspelt].filter((point) => members[point] !== undefined);
  if (points.length === 0) throw new TypeError(`${name} has none of a filter's functions: ${FILTER_POINTS.join(', ')}`);
  shape(known)(Object.fromEntries(points.map((point) => [point, members[point]])), name);
  optionSpecs(members.options, `${name}.options`);
  return members as Filter;
}

function asHandler(value: unknown, name: string): Handler {
  const members = objectOf(value, name);
  check.callback(members.render, `${name}.render`);
  check.optional(matching(/^(?!multipart\/)[\w.+-]{1,127}\/[\w.+-]{1,127}$/i, 'a type such as text/html'))(
    members.contentType,
    `${name}.contentType`,
  );
  optionSpecs(members.options, `${name}.options`);
  return members as unknown as Handler;
}

/** A filter, or the name of one. */
export const filterOrName: check.Check<string | Filter> = (value, name) =>
  typeof value === 'string' ? check.word(value, name) : asFilter(value, name);

/** A handler, or the name of one. */
export const handlerOrName: check.Check<string | Handler> = (value, name) =>
  typeof value === 'string' ? check.text(value, name) : asHandler(value, name);

/** A file, or else a package that is installed in the current directory or beside this one. */
function locate(name: string): string | undefined {
  const here = createRequire(resolve('index.js'));
  for (const find of [() => here.resolve(resolve(name)), () => here.resolve(name), () => require.resolve(name)]) {
    try {
      return find();
    } catch {
      // Try the next place.
    }
  }
  return undefined;
}

async function loadModule(name: string, kind: string, builtIn: string): Promise<unknown> {
  const file = locate(name);
  if (!file)
    throw new Error(
      `Cannot find the ${kind} '${name}'. Give ${builtIn} or the path of a JavaScript module; Perl modules cannot be loaded.`,
    );
  try {
    const loaded = await import(pathToFileURL(file).href);
    // A compiled ES module has its default export one level further down.
    return loaded.default?.default ?? loaded.default ?? loaded;
  } catch (cause) {
    throw new Error(`Cannot load the ${kind} '${name}': ${cause}`, { cause });
  }
}

/** The filter that a name stands for. */
export async function loadFilter(given: string | Filter): Promise<Filter> {
  if (typeof given !== 'string') return given;
  const builtIn = BUILT_IN_FILTERS.get(given.replace(/^SVN::Notify::Filter::/, '').toLowerCase());
  return builtIn?.() ?? asFilter(await loadModule(given, 'filter', 'Markdown, Trac'), `The filter '${given}'`);
}

async function loadHandler(given: string | Handler): Promise<Handler | BuiltInHandler | 'Alternative'> {
  if (typeof given !== 'string') return given;
  const short = given.replace(/^SVN::Notify::/, '').toLowerCase() || 'text';
  return (
    HANDLER_NAMES.find((name) => name.toLowerCase() === short) ??
    asHandler(await loadModule(given, 'handler', HANDLER_NAMES.join(', ')), `The handler '${given}'`)
  );
}

/** The handler of each body of the mail, plainest first. */
export async function loadHandlers(
  given: string | Handler = 'Text',
  alternatives: readonly (string | Handler)[] = [],
): Promise<(Handler | BuiltInHandler)[]> {
  const handler = await loadHandler(given);
  if (handler !== 'Alternative') return [handler];
  const others = await Promise.all((alternatives.length > 0 ? alternatives : ['HTML']).map(loadHandler));
  return [
    'Text',
    ...others.map((other) => {
      if (other === 'Alternative') throw new TypeError('options.alternative cannot be Alternative itself');
      return other;
    }),
  ];
}

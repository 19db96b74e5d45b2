import * as check from '../core/checks';
import { readOptions, type Schema } from '../core/options';
import type { Depth, Target } from '../types';
import { Commands } from './commands';
import type { Parts } from './conversation';
import { editPath, lockToken } from './options';

/** How a path in a report is. */
export interface ReportPathOptions {
  /** How much of a directory is there, `'infinity'` by default. `'exclude'` also leaves the path out of the edit. */
  depth?: Depth | 'exclude';
  /** The directory has no entries or properties yet. */
  startEmpty?: boolean;
  /** The token of a lock that is held on the file. If the lock is gone, the edit deletes `svn:entry:lock-token`. */
  lockToken?: string | null;
}

/**
 * Describes the tree that you have. Begin with `setPath('', revision)`, and then name what differs from its parent,
 * depth first. Paths are relative to the target. Await the calls of a long report, to bound its memory. Any error
 * spoils the report, even one that is caught.
 */
export interface Reporter {
  /** The path is as in `revision`. */
  setPath(path: string, revision: number, options?: ReportPathOptions): Promise<void>;
  /** The path is missing. */
  deletePath(path: string): Promise<void>;
  /** The path is switched: it is what `url` was in `revision`. */
  linkPath(path: string, url: Target, revision: number, options?: ReportPathOptions & { depth?: Depth }): Promise<void>;
}

/** Makes a report. Returning finishes it, and throwing aborts it. */
export type ReportCallback = (reporter: Reporter) => unknown;

const setSchema = {
  depth: check.oneOf('empty', 'files', 'immediates', 'infinity', 'exclude'),
  startEmpty: check.boolean,
  lockToken: check.nullable(lockToken),
} satisfies Schema<ReportPathOptions>;
const linkSchema = { ...setSchema, depth: check.depth };

/** A path that is being reported, or is above one. */
interface Level {
  name: string;
  /** The names below it that have come up. */
  seen: Set<string>;
  /** Deleted or excluded. */
  gone: boolean;
}

/** Checks the order of a report. The repository reads it once, from front to back, and misses what is out of place. */
class Order {
  readonly #levels: Level[] = [];
  /** A target may be reported again at once, as missing or switched. */
  #mayRepeatTarget: boolean;

  constructor(hasTarget: boolean) {
    this.#mayRepeatTarget = hasTarget;
  }

  get begun(): boolean {
    return this.#levels.length > 0;
  }

  add(method: string, path: string, gone: boolean): void {
    const levels = this.#levels;
    const refuse = (problem: string): never => {
      throw new TypeError(`The report is out of order at ${method}('${path}'): ${problem}`);
    };
    if (!this.begun) {
      if (method !== 'setPath' || path !== '' || gone) refuse("it must begin with setPath('', revision), not excluded");
      levels.push({ name: '', seen: new Set(), gone });
      return;
    }
    const names = path === '' ? [] : path.split('/');
    let depth = 0;
    while (depth < names.length && levels[depth + 1]?.name === names[depth]) depth++;
    const repeatsTarget = path === '' && this.#mayRepeatTarget;
    this.#mayRepeatTarget = false;
    if (depth === names.length && !repeatsTarget) refuse('name a path once, and before the paths below it');
    levels.length = depth + 1;
    for (const name of names.slice(depth)) {
      const parent = levels.at(-1) as Level;
      if (parent.gone) refuse('it is below a path that is deleted or excluded');
      if (parent.seen.has(name)) refuse(`all that is in or below '${name}' must come together`);
      parent.seen.add(name);
      levels.push({ name, seen: new Set(), gone: false });
    }
    (levels.at(-1) as Level).gone = gone;
  }
}

/** @internal The part of a call that runs `report`. */
export function sendReport(report: ReportCallback, hasTarget: boolean): Parts['send'] {
  const commands = new Commands('The reporter');
  const order = new Order(hasTarget);
  const send = (type: string, path: unknown, fields: () => object): Promise<void> =>
    commands.step(() => {
      const command: { type: string; path: string; depth?: string } = {
        type,
        path: editPath(path, 'path'),
        ...fields(),
      };
      order.add(type, command.path, type === 'deletePath' || command.depth === 'exclude');
      return commands.push(command, command.path.length);
    });
  const reporter: Reporter = {
    setPath: (path, revision, options) =>
      send('setPath', path, () => ({
        revision: check.count(revision, 'revision'),
        ...readOptions(options, setSchema),
      })),
    deletePath: (path) => send('deletePath', path, () => ({})),
    linkPath: (path, url, revision, options) =>
      send('linkPath', path, () => ({
        url: check.url(url, 'url'),
        revision: check.count(revision, 'revision'),
        ...readOptions(options, linkSchema),
      })),
  };
  const conclude = (): void => {
    if (!order.begun) throw new TypeError("The report is empty: it must begin with setPath('', revision)");
  };
  return { commands, start: () => commands.drive(() => report(reporter), conclude) };
}

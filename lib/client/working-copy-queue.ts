// Calls that change the same working copy run in the order made, whichever client made them. libsvn would fail all
// but one of them on the working copy's lock.
import { access, realpath } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import type { Place, Ticket } from '../core/ticket';
import { getAdmDir } from './helpers';

/** The last call in the queue of each working copy. */
const lastCalls = new Map<string, Ticket>();
/** Finding a root is asynchronous, so calls take their places one after another. */
let placing: Promise<unknown> = Promise.resolve();

/** `realpath` gives the true case of what exists, but a checkout's folder does not yet. */
const folded = (path: string): string => (process.platform === 'win32' ? path.toUpperCase() : path);

const contains = (outer: string, inner: string): boolean =>
  folded(`${inner}${sep}`).startsWith(folded(outer.endsWith(sep) ? outer : outer + sep));

/** With the symbolic links resolved in as much of it as exists. */
async function realPathOf(path: string): Promise<string> {
  const missing: string[] = [];
  for (let known = path; known !== dirname(known); known = dirname(known)) {
    const real = await realpath(known).catch(() => undefined);
    if (real) return join(real, missing.reverse().join(sep));
    missing.push(basename(known));
  }
  return path;
}

/** The root of the working copy that `directory` is in. `known` saves asking twice for the paths of one call. */
async function rootAbove(directory: string, known: Map<string, string | undefined>): Promise<string | undefined> {
  if (known.has(directory)) return known.get(directory);
  const root = await access(join(directory, getAdmDir(), 'wc.db')).then(
    () => realPathOf(directory),
    () => (directory === dirname(directory) ? undefined : rootAbove(dirname(directory), known)),
  );
  known.set(directory, root);
  return root;
}

async function rootsOf(paths: readonly string[]): Promise<Set<string>> {
  const known = new Map<string, string | undefined>();
  const roots = new Set<string>();
  for (const path of paths) {
    // A working copy that holds the parent also covers any that is nested at the path.
    const root = (await rootAbove(dirname(path), known)) ?? (await realPathOf(path));
    roots.add(root === path ? root : ((await rootAbove(root, known)) ?? root));
  }
  return roots;
}

function takePlace(ticket: Ticket, roots: Set<string>): Place {
  const earlier = new Set<Ticket>();
  // Nested working copies count as one, since a call may reach into externals, or may still be checking them out.
  const claimed = new Set(roots);
  for (const [other, last] of lastCalls) {
    if (![...roots].some((root) => contains(root, other) || contains(other, root))) continue;
    earlier.add(last);
    claimed.add(other);
  }
  for (const root of claimed) lastCalls.set(root, ticket);
  ticket.gone.then(() => {
    for (const root of claimed) if (lastCalls.get(root) === ticket) lastCalls.delete(root);
  });
  const name = `The working copy '${[...roots].join("', '")}'`;
  return { earlier: [...earlier], guarded: { name, code: 'SVN_ERR_WC_LOCKED', errno: 155004 } };
}

/** Queues a call behind those that change the working copies of `paths`. */
export function enqueueChange(ticket: Ticket, paths: readonly string[]): Promise<Place> {
  const place = placing.then(async () => takePlace(ticket, await rootsOf(paths)));
  placing = place.catch(() => {});
  return place;
}

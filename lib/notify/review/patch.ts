// Makes the patch from which `svn patch` rebuilds the sender's tree. `svn diff` alone does not give one: it leaves out
// empty files, directories and binary content, and with --git it names paths from the repository's root.
import { randomBytes } from 'node:crypto';
import { dirname } from 'node:path';
import type { Client, Status } from '../../index';
import { cutNotice } from '../diff';
import { ancestorsOf, type Change, type Changes } from './changes';
import { type Omission, PatchPart, type PatchSource, TooLong } from './patch-part';

/** A patch, and the changes that it could not carry. */
export interface Patch {
  content: Buffer;
  omissions: Omission[];
}

/** The states of a path that is also in the reviewer's directory, and stays there. */
const LASTING = new Set(['normal', 'modified', 'missing', 'obstructed']);

/** The changes that are not part of another. */
function topChanges(entries: Change[]): Change[] {
  const trees = new Set(entries.filter(({ action }) => action !== 'modified').map(({ path }) => path));
  return entries.filter(({ path, versioned }) => versioned && !ancestorsOf(path).some((above) => trees.has(above)));
}

class PatchWriter {
  readonly #source: PatchSource;
  readonly #parts: PatchPart[] = [];
  readonly #omissions: Omission[] = [];
  /** By directory: whether it has something that the patch does not remove. */
  readonly #staysFilled = new Map<string, boolean>();
  readonly #directories = new Map<string, Status | undefined>();
  #room: number;
  #isCut = false;

  constructor(
    client: Client,
    base: string,
    private readonly limit: number,
    signal: AbortSignal | undefined,
  ) {
    const prefix = `.placeholder-${randomBytes(4).toString('hex')}`;
    let count = 0;
    this.#source = { client, base, signal, spareName: () => `${prefix}-${++count}` };
    this.#room = limit;
  }

  async write({ entries, broken, base }: Changes): Promise<Patch> {
    for (const { path, nodeStatus } of broken)
      this.#omit(
        path,
        nodeStatus === 'missing' ? 'is missing, but not deleted with svn' : 'has changed its kind without svn',
      );
    for (const root of new Set(entries.map((entry) => entry.root)))
      if (root !== base) this.#omit(root, 'is a working copy of its own, where its part must be applied with --strip');
    // These wait, since an addition may yet fill their directory.
    const emptying: Change[] = [];
    for (const change of topChanges(entries))
      if (await this.#mayEmptyParent(change)) emptying.push(change);
      else await this.#take(change);
    for (const change of emptying) await this.#take(change);
    const notice = this.#isCut ? [Buffer.from(`\n${cutNotice(this.limit)}\n`)] : [];
    return {
      content: Buffer.concat([...this.#parts.flatMap((part) => part.sections), ...notice]),
      omissions: [...this.#omissions, ...this.#parts.flatMap((part) => part.omissions)],
    };
  }

  #omit(path: string, reason: string): void {
    this.#omissions.push({ path, reason });
  }

  /** A change goes in whole or not at all, since half of one would apply too. */
  async #take(change: Change): Promise<void> {
    const { path, action, copied } = change;
    const part = new PatchPart(this.#source, change, this.#room);
    const parent = dirname(path);
    const above = action === 'modified' && !copied ? [] : await this.#statusAbove(change);
    if (above.some(({ nodeStatus }) => nodeStatus === 'replaced'))
      return this.#omit(path, 'is in a replaced directory, which must be sent whole');
    const isNew = action === 'added' || above.some(({ nodeStatus }) => nodeStatus === 'added');
    // The reviewer has nothing of a copy, even if only a path inside it is sent.
    if (isNew && action === 'deleted') return;
    const removeAndAdd = async (): Promise<void> => {
      await part.remove();
      if (action === 'replaced') await part.add();
    };
    try {
      if (isNew) await part.add();
      else if (action === 'modified') await part.edit();
      else if (await this.#mayEmptyParent(change)) await part.keeping(parent, removeAndAdd);
      else await removeAndAdd();
    } catch (error) {
      if (!(error instanceof TooLong)) throw error;
      this.#isCut = true;
      return this.#omit(path, `would make the patch longer than ${this.limit} bytes`);
    }
    if (action === 'added') this.#staysFilled.set(parent, true);
    this.#room = part.room;
    this.#parts.push(part);
  }

  async #statusAbove({ path, root }: Change): Promise<Status[]> {
    const { client, signal } = this.#source;
    const above = ancestorsOf(path).filter((directory) => directory.length > root.length);
    for (const directory of above)
      if (!this.#directories.has(directory))
        this.#directories.set(directory, (await client.status(directory, { depth: 'empty', signal }))[0]);
    return above.flatMap((directory) => this.#directories.get(directory) ?? []);
  }

  async #mayEmptyParent({ path, action, root }: Change): Promise<boolean> {
    const directory = dirname(path);
    if (action === 'added' || action === 'modified' || directory === root) return false;
    const { client, signal } = this.#source;
    if (!this.#staysFilled.has(directory)) {
      const all = await client.status(directory, { depth: 'immediates', getAll: true, ignoreExternals: true, signal });
      const lasts = ({ path, nodeStatus, fileExternal }: Status) =>
        path !== directory && !fileExternal && LASTING.has(nodeStatus);
      this.#staysFilled.set(directory, all.some(lasts));
    }
    return !this.#staysFilled.get(directory);
  }
}

/** The patch for some changes, in at most `limit` bytes. */
export const makePatch = (client: Client, changes: Changes, limit: number, signal?: AbortSignal): Promise<Patch> =>
  new PatchWriter(client, changes.base, limit, signal).write(changes);

// The part of a patch that makes one change: an edit, or the addition, deletion or replacement of a whole tree.
import { lstat, readFile, readlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Client, Props } from '../../index';
import { type Change, hasNewProps, isBroken, nameFrom } from './changes';
import { deletedFiles, hunksOf } from './diff-sections';
import {
  binarySection,
  EMPTY,
  fitsInHunks,
  header,
  type PropChange,
  propHunks,
  rename,
  type Subject,
  seemsApplied,
  wholeHunk,
} from './patch-format';

/** A change that applying the patch does not make. */
export interface Omission {
  path: string;
  /** Words that follow the path, such as `'is missing from the disk'`. */
  reason: string;
}

/** What the parts of one patch share. */
export interface PatchSource {
  client: Client;
  base: string;
  signal: AbortSignal | undefined;
  /** A name that no file has, and another at each call. */
  spareName(): string;
}

/** The part would not fit in the patch. */
export class TooLong extends Error {}

/** Of a file that is read to be compared. */
const MAX_FILE_BYTES = 200 * 2 ** 20;
const BASE = { revision: 'base', pegRevision: 'base' } as const;
/** The properties by which a file on disk differs from the one in the repository. */
const TRANSLATIONS = ['svn:eol-style', 'svn:keywords'];
const KEYWORD = /\$\w+(?:\$|::? )/;

async function readAtMost(chunks: AsyncIterable<Buffer>, limit: number): Promise<Buffer> {
  const all: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > limit) throw new TooLong();
    all.push(chunk);
  }
  return Buffer.concat(all);
}

/** A file's bytes, or a symbolic link as Subversion stores it. */
async function contentOf(path: string): Promise<Buffer> {
  const stats = await lstat(path);
  if (stats.size > MAX_FILE_BYTES) throw new TooLong();
  return stats.isSymbolicLink()
    ? Buffer.concat([Buffer.from('link '), await readlink(path, 'buffer')])
    : readFile(path);
}

/** Collects the sections for one change, in at most `room` bytes. */
export class PatchPart {
  readonly sections: Buffer[] = [];
  readonly omissions: Omission[] = [];

  constructor(
    private readonly source: PatchSource,
    private readonly change: Change,
    public room: number,
  ) {}

  /** Changes the text and properties of a path that stays. */
  async edit(): Promise<void> {
    const { client, signal } = this.source;
    const { path, kind, revision } = this.change;
    const subject = { name: this.#name(path), revision };
    const props = hasNewProps(this.change)
      ? this.#propChanges(
          path,
          await client.proplist(path, { ...BASE, signal }),
          await client.proplist(path, { signal }),
        )
      : [];
    if (kind !== 'file') return this.#changeProps(subject, props);
    const before = await readAtMost(client.catStream(path, { ...BASE, signal }), MAX_FILE_BYTES);
    const after = await contentOf(path);
    if (before.equals(after)) return this.#changeProps(subject, props);

    // svn patch writes a file's text by the properties that it had, so these must change first.
    const isRetranslated = props.some(({ name, before }) => before && TRANSLATIONS.includes(name));
    if (!isRetranslated && fitsInHunks(before) && fitsInHunks(after)) {
      const hunks = hunksOf(await this.#diff());
      if (hunks.length === 0) return this.#changeProps(subject, props);
      const section = Buffer.concat([header(subject, 'modify', after.length === 0), hunks]);
      if (!seemsApplied(section, before)) return this.#changeProps(subject, props, section);
    }
    const section = await binarySection(subject.name, 'modify', before, after);
    if (!isRetranslated) return this.#changeProps(subject, props, section);
    this.#changeProps(subject, props);
    this.#write(section);
  }

  /** Adds the path and all below it, copies too, as new. */
  async add(): Promise<void> {
    const { client, signal } = this.source;
    const all = await client.status(this.change.path, { getAll: true, ignoreExternals: true, signal });
    const nodes = all.filter(
      (node) => node.versioned && node.nodeStatus !== 'deleted' && !node.fileExternal && !isBroken(node),
    );
    const propsOf = new Map<string, Props>();
    for await (const { path, props } of client.iterProps(this.change.path, { depth: 'infinity', signal }))
      propsOf.set(path, props);
    const parents = new Set(nodes.map(({ path }) => dirname(path)));
    const directories: [Subject, PropChange[]][] = [];
    for (const { path, kind, depth, copied } of nodes) {
      const subject = { name: this.#name(path) };
      const props = this.#propChanges(path, {}, propsOf.get(path) ?? {});
      if (kind === 'dir') {
        if (!parents.has(path)) await this.keeping(path, () => {});
        if (copied && depth !== 'infinity') this.#omit(path, 'is a copy of more than is checked out');
        directories.push([subject, props]);
        continue;
      }
      const content = await contentOf(path);
      if (!fitsInHunks(content)) this.#write(await binarySection(subject.name, 'add', EMPTY, content));
      else if (content.length > this.room) throw new TooLong();
      else this.#write(header(subject, 'add', content.length === 0), wholeHunk(EMPTY, content));
      this.#write(propHunks(subject.name, props));
    }
    // Only now are they all there.
    for (const [subject, props] of directories) this.#changeProps(subject, props);
  }

  /** Deletes what was at the path, file by file, so that `svn patch` spares a file that the reviewer has changed. */
  async remove(): Promise<void> {
    const { client, signal } = this.source;
    const { path: top, kind, depth, action } = this.change;
    if (action === 'deleted' && kind === 'dir' && depth !== 'infinity' && depth !== 'unknown')
      this.#omit(top, 'is deleted with more than was checked out');
    // Once a copy has replaced a file, only a diff can still read it.
    const files = deletedFiles(await this.#diff());
    const nodes = (await client.diffSummarize(top, { ignoreAncestry: false, signal }))
      .filter(({ summarizeKind }) => summarizeKind === 'deleted')
      .map(({ path, kind }) => ({ path: join(top, path), kind }));
    const parents = new Set(nodes.map(({ path }) => dirname(path)));
    for (const { path, kind } of nodes) {
      const name = this.#name(path);
      const { revision = null, content = EMPTY } = files.get(name) ?? {};
      if (kind === 'dir') {
        // svn patch deletes a directory along with its last file.
        const spare = { name: `${name}/${this.source.spareName()}` };
        if (!parents.has(path)) this.#write(header(spare, 'add', true), header(spare, 'delete', true));
      } else if (fitsInHunks(content))
        this.#write(header({ name, revision }, 'delete', content.length === 0), wholeHunk(content, EMPTY));
      // A binary section would have to know the keywords' values.
      else if (KEYWORD.test(content.toString('latin1'))) this.#write(header({ name, revision }, 'delete', true));
      else this.#write(await binarySection(name, 'delete', content, EMPTY));
    }
  }

  /**
   * Leaves a directory in place, even empty, after `work`. A patch can only name files: `svn patch` makes a directory
   * for its first file and deletes it with its last, but not if that one is moved out.
   */
  async keeping(directory: string, work: () => void | Promise<void>): Promise<void> {
    const spare = this.source.spareName();
    const [inside, outside] = [this.#name(join(directory, spare)), this.#name(join(this.change.root, spare))];
    this.#write(header({ name: inside }, 'add', true));
    await work();
    this.#write(rename(inside, outside), header({ name: outside }, 'delete', true));
  }

  #name(path: string): string {
    return nameFrom(this.source.base, path) || '.';
  }

  #write(...pieces: Buffer[]): void {
    for (const piece of pieces) {
      this.room -= piece.length;
      if (this.room < 0) throw new TooLong();
      this.sections.push(piece);
    }
  }

  #omit(path: string, reason: string): void {
    this.omissions.push({ path, reason });
  }

  /** What is edited and deleted at the path, whatever the user's configuration says. */
  #diff(): Promise<Buffer> {
    const { client, base, signal } = this.source;
    const chunks = client.diffStream(this.change.path, {
      relativeToDir: base,
      diffOptions: ['-u'],
      diffAdded: false,
      ignoreAncestry: false,
      ignoreContentType: true,
      ignoreProperties: true,
      signal,
    });
    return readAtMost(chunks, MAX_FILE_BYTES);
  }

  /** Those that `svn patch` can make. */
  #propChanges(path: string, old: Props, current: Props): PropChange[] {
    const valueIn = (props: Props, name: string) =>
      Object.hasOwn(props, name) ? Buffer.from(props[name] ?? '') : null;
    return [...new Set([...Object.keys(old), ...Object.keys(current)])].sort().flatMap((name) => {
      const [before, after] = [valueIn(old, name), valueIn(current, name)];
      if (before && after?.equals(before)) return [];
      const problem = before?.includes(0) || after?.includes(0) ? 'is binary' : before?.length === 0 ? 'was empty' : '';
      if (problem) this.#omit(path, `has a change to the property ${name}, whose value ${problem}`);
      return problem ? [] : [{ name, before, after }];
    });
  }

  /** Writes a section with the properties at its end. */
  #changeProps(subject: Subject, props: PropChange[], section?: Buffer): void {
    // A value that becomes empty would be deleted, and one that gains only a line end can seem changed already.
    const isSetAfresh = ({ before, after }: PropChange): boolean =>
      !!before && !!after && (after.length === 0 || /[\r\n]{2}$|^[\r\n]+$/.test(after.subarray(-3).toString('latin1')));
    const first = props.map((prop) => (isSetAfresh(prop) ? { ...prop, after: null } : prop));
    const second = props.filter(isSetAfresh).map((prop) => ({ ...prop, before: null }));
    if (section || first.length > 0) this.#write(section ?? header(subject, 'modify'), propHunks(subject.name, first));
    if (second.length > 0) this.#write(header(subject, 'modify'), propHunks(subject.name, second));
  }
}

// The editor of a commit. libsvn trusts the order and the paths of an edit, so they are checked here.
import * as check from '../core/checks';
import { readOptions, type Schema, shape } from '../core/options';
import { type Command, Commands } from './commands';
import type {
  AddNodeOptions,
  CloseFileOptions,
  CommitDirectoryEditor,
  CommitEditor,
  CommitFileEditor,
  FileDeltaOptions,
  OpenNodeOptions,
} from './editor';
import { editPath } from './options';
import { checkedWindows } from './windows';

const md5: check.Check<string> = (value, name) => {
  const text = check.text(value, name);
  if (!/^[0-9a-f]{32}$/i.test(text)) throw new TypeError(`${name} must be an MD5 of 32 hexadecimal digits`);
  return text.toLowerCase();
};

const copySource: check.Check<string> = (value, name) =>
  value instanceof URL || check.looksLikeUrl(check.text(value, name)) ? check.url(value, name) : editPath(value, name);

const addSchema = {
  copyFrom: check.nullable(shape({ path: copySource, revision: check.count }, 'path', 'revision')),
} satisfies Schema<AddNodeOptions>;
const openSchema = { baseRevision: check.nullable(check.count) } satisfies Schema<OpenNodeOptions>;
const deltaSchema = { baseChecksum: check.nullable(md5) } satisfies Schema<FileDeltaOptions>;
const closeSchema = { checksum: check.nullable(md5) } satisfies Schema<CloseFileOptions>;

const added = (options: unknown): object => readOptions(options, addSchema);
const opened = (options: unknown): object => ({ revision: readOptions(options, openSchema).baseRevision });

/**
 * Old repositories have mergeinfo that names r0, which a commit now refuses. r0 has no changes, so leaving it out
 * loses nothing, and lets such a revision be replayed into a commit.
 */
function withoutRevisionZero(mergeinfo: string): string {
  const repair = (line: string): string[] => {
    const colon = line.lastIndexOf(':') + 1;
    const ranges = line.slice(colon).split(',');
    const kept = ranges.filter((range) => !/^0(-0)?\*?$/.test(range)).map((range) => range.replace(/^0-/, '1-'));
    if (colon === 0) return [line];
    return kept.length > 0 ? [line.slice(0, colon) + kept.join(',').replace(/(^|,)1-1\b/, '$11')] : [];
  };
  return /[:,]0\b/.test(mergeinfo) ? mergeinfo.split(/\r?\n/).flatMap(repair).join('\n') : mergeinfo;
}

interface Node {
  id: number;
  path: string;
  kind: 'directory' | 'file';
}

const describe = ({ kind, path }: Node): string => (path === '' ? 'the root directory' : `the ${kind} '${path}'`);

function outOfOrder(problem: string): never {
  throw new TypeError(`The edit is out of order: ${problem}`);
}

/** @internal One commit's edit. */
export class CommitEdit {
  readonly commands = new Commands('The commit editor');
  /** From the root down to the one that may be used. */
  readonly #directories: Node[] = [];
  readonly #open = new Set<Node>();
  #receivingText: Node | undefined;
  #lastId = 0;

  /** Lends the editor to `drive`, and then closes or aborts the edit. */
  run(drive: (editor: CommitEditor) => unknown): Promise<void> {
    const { commands } = this;
    const editor: CommitEditor = {
      setTargetRevision: (revision) => commands.step(() => void check.count(revision, 'revision')),
      openRoot: (options) => commands.step(() => this.#openRoot(opened(options))),
    };
    return commands.drive(
      () => drive(editor),
      () => this.#conclude(),
    );
  }

  #openRoot(fields: object): CommitDirectoryEditor {
    if (this.#lastId > 0) outOfOrder('openRoot was called twice');
    const root = this.#create('directory', '');
    this.commands.push({ type: 'openRoot', child: root.id, ...fields });
    return this.#directoryEditor(root);
  }

  #conclude(): void {
    // A replay of a revision with no changes opens nothing, and the commit must still make a revision.
    if (this.#lastId === 0) {
      this.#openRoot({});
      this.#close(this.#directories[0] as Node, {});
    }
    const unclosed = [...this.#open].at(-1);
    if (unclosed) outOfOrder(`the drive ended while ${describe(unclosed)} was still open`);
  }

  #create(kind: Node['kind'], path: string): Node {
    const node = { id: ++this.#lastId, path, kind };
    this.#open.add(node);
    if (kind === 'directory') this.#directories.push(node);
    return node;
  }

  /** Call it after reading the arguments, whose getters could change the edit. */
  #use(node: Node): void {
    if (!this.#open.has(node)) outOfOrder(`${describe(node)} was used after its close`);
    if (this.#receivingText) outOfOrder(`applyTextDelta of ${describe(this.#receivingText)} must be awaited first`);
    const innermost = this.#directories.at(-1) as Node;
    if (node.kind === 'directory' && node !== innermost) {
      outOfOrder(`${describe(innermost)} must be closed before ${describe(node)} is used again`);
    }
  }

  #childPath(parent: Node, given: unknown): string {
    const path = editPath(given, 'path');
    this.#use(parent);
    if (path === '' || path.slice(0, Math.max(0, path.lastIndexOf('/'))) !== parent.path) {
      throw new TypeError(`'${path}' is not directly in ${describe(parent)}. Paths start at the root of the edit.`);
    }
    return path;
  }

  #send(node: Node, command: Command, size?: number): Promise<void> | undefined {
    this.#use(node);
    return this.commands.push({ ...command, node: node.id }, size);
  }

  #changeProp(node: Node, name: unknown, value: unknown): Promise<void> | undefined {
    const prop = { name: check.word(name, 'name'), value: check.nullable(check.bytes)(value, 'value') };
    if (prop.name === 'svn:mergeinfo' && typeof prop.value === 'string') prop.value = withoutRevisionZero(prop.value);
    return this.#send(node, { type: 'changeProp', ...prop }, prop.value?.length);
  }

  #close(node: Node, fields: object): Promise<void> | undefined {
    const room = this.#send(node, { type: 'close', ...fields });
    this.#open.delete(node);
    if (node.kind === 'directory') this.#directories.pop();
    return room;
  }

  #directoryEditor(node: Node): CommitDirectoryEditor {
    const { commands } = this;
    const enter =
      <T>(type: string, kind: Node['kind'], read: (options: unknown) => object, editorOf: (child: Node) => T) =>
      (path: unknown, options: unknown): Promise<T> =>
        commands.step(() => {
          const fields = read(options);
          const child = this.#create(kind, this.#childPath(node, path));
          const room = commands.push({ type, node: node.id, child: child.id, path: child.path, ...fields });
          return room ? room.then(() => editorOf(child)) : editorOf(child);
        });
    const directory = (child: Node): CommitDirectoryEditor => this.#directoryEditor(child);
    const file = (child: Node): CommitFileEditor => this.#fileEditor(child);
    const absent = (path: unknown): Promise<void> => commands.step(() => void this.#childPath(node, path));
    return {
      addDirectory: enter('addDirectory', 'directory', added, directory),
      openDirectory: enter('openDirectory', 'directory', opened, directory),
      addFile: enter('addFile', 'file', added, file),
      openFile: enter('openFile', 'file', opened, file),
      deleteEntry: (path, options) =>
        commands.step(() =>
          this.#send(node, { type: 'deleteEntry', ...opened(options), path: this.#childPath(node, path) }),
        ),
      changeProp: (name, value) => commands.step(() => this.#changeProp(node, name, value)),
      absentFile: absent,
      absentDirectory: absent,
      close: () => commands.step(() => this.#close(node, {})),
    };
  }

  #fileEditor(node: Node): CommitFileEditor {
    const { commands } = this;
    let hasText = false;
    const applyTextDelta = async (windows: unknown, options: unknown): Promise<void> => {
      const packed = checkedWindows(windows, 'windows');
      const checksum = readOptions(options, deltaSchema).baseChecksum;
      this.#use(node);
      if (hasText) outOfOrder(`applyTextDelta was called twice for ${describe(node)}`);
      hasText = true;
      this.#receivingText = node;
      await commands.push({ type: 'applyTextDelta', node: node.id, checksum });
      for await (const window of packed) {
        await commands.push({ type: 'window', node: node.id, window }, window.ops.length + window.newData.length);
      }
      await commands.push({ type: 'endOfDelta', node: node.id });
      this.#receivingText = undefined;
    };
    return {
      applyTextDelta: (windows, options) => commands.step(() => applyTextDelta(windows, options)),
      changeProp: (name, value) => commands.step(() => this.#changeProp(node, name, value)),
      close: (options) => commands.step(() => this.#close(node, readOptions(options, closeSchema))),
    };
  }
}

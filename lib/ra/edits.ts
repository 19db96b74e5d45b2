import type { CallCallbacks } from '../client/callbacks';
import * as check from '../core/checks';
import { type Checked, readOptions, type Schema } from '../core/options';
import type { CommitInfo, Depth, Props, PropsInput, Revision, Target } from '../types';
import { runCommit } from './commit';
import { converse } from './conversation';
import { sessionCoreOf } from './core';
import { editor as checkEditor, dispatchEdit } from './dispatch';
import type { CommitEditor, Editor, NodeEditorResult } from './editor';
import type { Events } from './events';
import {
  byPath,
  type EntryPropsOptions,
  editPath,
  entryPropsSchema,
  lockToken,
  type SessionCallOptions,
  sessionSchema,
} from './options';
import { type ReportCallback, sendReport } from './reporter';

/** The options of `doStatus`, and of every call that takes a report. */
export interface DoStatusOptions extends EntryPropsOptions {
  /** The revision that the edit leads to, HEAD by default. */
  revision?: Revision;
  /** The name of the one entry of the session's URL that the report and the edit are about. By default all of it. */
  target?: string;
  /** By default each directory keeps the depth that the report gives it. */
  depth?: Depth;
}

/** The options of `doUpdate` and `doSwitch`. */
export interface DoUpdateOptions extends DoStatusOptions {
  /** Lets the server add a file with `copyFrom`, and a delta from that file. */
  sendCopyfromArgs?: boolean;
  /** Edits a node that was replaced by an unrelated one, rather than delete and add it. */
  ignoreAncestry?: boolean;
}

/** The options of `doDiff`. */
export interface DoDiffOptions extends DoStatusOptions {
  /** As for `doUpdate`, but on by default, as for `svn diff`. */
  ignoreAncestry?: boolean;
  /** False tells only which texts differ: `applyTextDelta` is called, with no windows. */
  textDeltas?: boolean;
}

/** The options of `replay` and `replayRange`. */
export interface ReplayOptions extends EntryPropsOptions {
  /** False tells only what changed: `applyTextDelta` has no windows, and `changeProp` the name `''`. */
  sendDeltas?: boolean;
  /** A copy from before this revision comes as a plain add, with all its content. 0 by default. */
  lowWaterMark?: number;
}

/**
 * Told of each revision of `replayRange`. It may return the revision's editor, or pass one to `replay` to go on
 * afterwards. If it does neither, the revision is passed over.
 */
export type ReplayCallback = (
  revision: number,
  revprops: Props,
  replay: (editor: Editor) => Promise<void>,
) => NodeEditorResult<Editor | CommitInfo>;

/** The options of `RaSession.commit`. */
export interface SessionCommitOptions extends SessionCallOptions, Pick<CallCallbacks, 'onCommit'> {
  /** The tokens of the locks on the files that change, by path. */
  lockTokens?: Readonly<Record<string, string>>;
  /** Keeps those locks, which the commit otherwise releases. */
  keepLocks?: boolean;
}

const entryName: check.Check<string> = (value, name) => {
  const path = editPath(value, name);
  if (path.includes('/')) throw new TypeError(`${name} must be one name, not '${path}'. Reparent to its directory.`);
  return path;
};

const statusSchema = {
  ...entryPropsSchema,
  revision: check.revision,
  target: entryName,
  depth: check.depth,
} satisfies Schema<DoStatusOptions>;
const updateSchema = {
  ...statusSchema,
  sendCopyfromArgs: check.boolean,
  ignoreAncestry: check.boolean,
} satisfies Schema<DoUpdateOptions>;
const diffSchema = {
  ...statusSchema,
  ignoreAncestry: check.boolean,
  textDeltas: check.boolean,
} satisfies Schema<DoDiffOptions>;
const replaySchema = {
  ...entryPropsSchema,
  sendDeltas: check.boolean,
  lowWaterMark: check.count,
} satisfies Schema<ReplayOptions>;
const commitSchema = {
  ...sessionSchema,
  onCommit: check.callback,
  lockTokens: byPath(lockToken),
  keepLocks: check.boolean,
} satisfies Schema<SessionCommitOptions>;

async function runReport(
  session: object,
  operation: string,
  editor: unknown,
  report: unknown,
  args: Checked<typeof statusSchema> & { url?: string },
): Promise<number> {
  const root = checkEditor(editor, 'editor');
  const send = sendReport(check.callback<ReportCallback>(report, 'report'), Boolean(args.target));
  let revision = 0;
  const receive = async (events: Events): Promise<void> => {
    revision = await dispatchEdit(events, root);
  };
  await converse(sessionCoreOf(session).request(operation, args), { send, receive });
  return revision;
}

async function dispatchRange(events: Events, onRevision: ReplayCallback): Promise<void> {
  for (let event = await events.next(); event?.type === 'revision'; event = await events.next()) {
    let playing: Promise<void> | undefined;
    const play = async (editor: unknown): Promise<void> =>
      void (await dispatchEdit(events, checkEditor(editor, 'editor')));
    const replay = (editor: unknown): Promise<void> => {
      if (playing) return Promise.reject(new TypeError('A revision can be replayed once, during its own onRevision'));
      playing = play(editor);
      // It is awaited below.
      playing.catch(() => {});
      return playing;
    };
    const returned = await onRevision(event.revision, event.revprops, replay);
    playing ??= play(typeof returned === 'object' && !Array.isArray(returned) ? (returned ?? {}) : {});
    await playing;
  }
}

/** The methods of `RaSession` that receive or send an edit. Their callbacks cannot use the same session. */
export class SessionEditMethods {
  /**
   * Drives `editor` with what turns the tree that `report` describes into a revision. Gives that revision.
   *
   * @example
   * // Everything, as for a checkout.
   * await session.doUpdate(editor, (reporter) => reporter.setPath('', 0, { startEmpty: true }));
   */
  async doUpdate(editor: Editor, report: ReportCallback, options?: DoUpdateOptions): Promise<number> {
    return runReport(this, 'raDoUpdate', editor, report, readOptions(options, updateSchema));
  }

  /** `doUpdate`, towards another URL in the repository. */
  async doSwitch(url: Target, editor: Editor, report: ReportCallback, options?: DoUpdateOptions): Promise<number> {
    const args = { url: check.url(url, 'url'), ...readOptions(options, updateSchema) };
    return runReport(this, 'raDoSwitch', editor, report, args);
  }

  /** What `doUpdate` would change, with no windows. */
  async doStatus(editor: Editor, report: ReportCallback, options?: DoStatusOptions): Promise<number> {
    return runReport(this, 'raDoStatus', editor, report, readOptions(options, statusSchema));
  }

  /** The differences from the tree that `report` describes to a URL in the repository. */
  async doDiff(url: Target, editor: Editor, report: ReportCallback, options?: DoDiffOptions): Promise<number> {
    const args = { url: check.url(url, 'url'), ...readOptions(options, diffSchema) };
    return runReport(this, 'raDoDiff', editor, report, args);
  }

  /**
   * Drives `editor` with the changes that a revision made below the session's URL, copies included. The root of the
   * edit is the repository's, wherever the session is.
   */
  async replay(revision: Revision, editor: Editor, options?: ReplayOptions): Promise<void> {
    const args = { revision: check.revision(revision, 'revision'), ...readOptions(options, replaySchema) };
    const root = checkEditor(editor, 'editor');
    const receive = async (events: Events): Promise<void> => void (await dispatchEdit(events, root));
    await converse(sessionCoreOf(this).request('raReplay', args), { receive });
  }

  /**
   * `replay` for each revision from `start` to `end`, in one request. Nothing if `start` is the later.
   *
   * @example
   * await from.replayRange(1, 'HEAD', (revision, revprops, replay) => to.commit(revprops, replay));
   */
  async replayRange(
    start: Revision,
    end: Revision,
    onRevision: ReplayCallback,
    options?: ReplayOptions,
  ): Promise<void> {
    const range = { start: check.revision(start, 'start'), end: check.revision(end, 'end') };
    const callback = check.callback<ReplayCallback>(onRevision, 'onRevision');
    const request = sessionCoreOf(this).request('raReplayRange', { ...range, ...readOptions(options, replaySchema) });
    await converse(request, { receive: (events) => dispatchRange(events, callback) });
  }

  /**
   * Commits the edit that `drive` makes, from the session's URL down. Returning closes the edit, and throwing aborts
   * it. The message is the property `svn:log`; `svn:author` and `svn:date` are left for the repository to set.
   *
   * @example
   * await session.commit({ 'svn:log': 'Add a.txt' }, async (editor) => {
   *   const root = await editor.openRoot();
   *   const file = await root.addFile('a.txt');
   *   await file.applyTextDelta(textDelta('', 'hello\n'));
   *   await file.close();
   *   await root.close();
   * });
   */
  async commit(
    revprops: PropsInput,
    drive: (editor: CommitEditor) => unknown,
    options?: SessionCommitOptions,
  ): Promise<CommitInfo> {
    const args = { revprops: check.props(revprops, 'revprops'), ...readOptions(options, commitSchema) };
    return runCommit(sessionCoreOf(this).request('raCommit', args), check.callback(drive, 'drive'));
  }
}

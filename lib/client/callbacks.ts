import type { Callback } from '../core/call';
import * as check from '../core/checks';
import type { Schema } from '../core/options';
import type { AbortOptions, Awaitable, CommitInfo, NodeKind, PropsInput, Revision } from '../types';
import { type Conflict, type ConflictChoice, type ConflictResolution, readResolution } from './conflicts';
import { type Notification, type RawNotification, toNotification } from './notifications';

/** One path that is about to be committed. */
export interface CommitItem {
  /** `null` in a commit with no working copy. */
  path: string | null;
  url: string | null;
  kind: NodeKind;
  action: 'A' | 'M' | 'D' | 'R';
  textModified: boolean;
  propsModified: boolean;
  hasLockToken: boolean;
  copyFrom: { url: string; revision: number } | null;
  movedFrom: string | null;
}

/** How much a call has sent and received over the network. */
export interface Progress {
  /** Bytes so far. */
  transferred: number;
  /** Bytes in all, which servers rarely tell. */
  total: number | null;
}

/**
 * The callbacks that a client, or one call, can have. A call's own replaces the client's. The operation waits for
 * each, and what one throws stops it and is what the call rejects with.
 */
export interface CallCallbacks {
  /** Supplies the message of a commit that was given none. `null` cancels the commit. */
  getLogMessage?: (items: CommitItem[]) => Awaitable<string | null | undefined>;
  /** Decides each conflict of an update, switch or merge, in place of libsvn's recommendation. No answer postpones it. */
  resolveConflict?: (conflict: Conflict) => Awaitable<ConflictChoice | ConflictResolution | null | undefined>;
  /** Told of each step, such as each file of a checkout. */
  onNotify?: (notification: Notification) => unknown;
  /** Told of network traffic, about every 64 KiB or 50 ms. */
  onProgress?: (progress: Progress) => unknown;
  /** Told of each commit that has landed. */
  onCommit?: (commit: CommitInfo) => unknown;
}

/** What every call of a `Client` takes. */
export interface CallOptions extends AbortOptions, CallCallbacks {}

/** The options of a call that reads a target at some revision. */
export interface RevisionOptions extends CallOptions {
  /** The revision to read. By default the peg revision. */
  revision?: Revision;
  /** The revision in which the target has the given name. By default HEAD for a URL, else the working copy's. */
  pegRevision?: Revision;
}

/** The options of a call that commits when its target is a URL. */
export interface UrlCommitOptions extends CallOptions {
  /** The log message. Required for a URL, unless there is a `getLogMessage`. */
  message?: string;
  /** Custom properties for the new revision. */
  revprops?: PropsInput;
}

/** @internal */
export const callbacksSchema = {
  getLogMessage: check.callback,
  resolveConflict: check.callback,
  onNotify: check.callback,
  onProgress: check.callback,
  onCommit: check.callback,
} satisfies Schema<CallCallbacks>;

/** @internal */
export const callSchema = { signal: check.signal, ...callbacksSchema } satisfies Schema<CallOptions>;

/** @internal */
export const revisionSchema = {
  ...callSchema,
  revision: check.revision,
  pegRevision: check.revision,
} satisfies Schema<RevisionOptions>;

/** @internal */
export const urlCommitSchema = {
  ...callSchema,
  message: check.text,
  revprops: check.props,
} satisfies Schema<UrlCommitOptions>;

/** What a listener returns is the caller's own, and must not travel to the addon. */
const listener =
  <T>(tell: (event: T) => unknown): Callback =>
  async (event) =>
    void (await tell(event));

/** @internal The given callbacks, as the addon asks them. */
export function checkedCallbacks(given: CallCallbacks): Record<string, Callback | undefined> {
  const { getLogMessage, resolveConflict, onNotify, onProgress, onCommit } = given;
  return {
    getLogMessage:
      getLogMessage &&
      (async (items) => check.nullable(check.text)((await getLogMessage(items)) ?? null, "getLogMessage's result")),
    resolveConflict: resolveConflict && (async (conflict) => readResolution(await resolveConflict(conflict))),
    onNotify: onNotify && listener((raw: RawNotification) => onNotify(toNotification(raw))),
    onProgress: onProgress && listener(onProgress),
    onCommit: onCommit && listener(onCommit),
  };
}

import { type RawChain, toSvnError } from '../core/ending';
import type { SvnError } from '../errors';
import type { Lock, NodeKind, RevisionRange } from '../types';

/** `svn_wc_notify_action_t`, in its order. */
const ACTIONS = [
  'add',
  'copy',
  'delete',
  'restore',
  'revert',
  'failedRevert',
  'resolved',
  'skip',
  'updateDelete',
  'updateAdd',
  'updateUpdate',
  'updateCompleted',
  'updateExternal',
  'statusCompleted',
  'statusExternal',
  'commitModified',
  'commitAdded',
  'commitDeleted',
  'commitReplaced',
  'commitPostfixTxdelta',
  'blameRevision',
  'locked',
  'unlocked',
  'failedLock',
  'failedUnlock',
  'exists',
  'changelistSet',
  'changelistClear',
  'changelistMoved',
  'mergeBegin',
  'foreignMergeBegin',
  'updateReplace',
  'propertyAdded',
  'propertyModified',
  'propertyDeleted',
  'propertyDeletedNonexistent',
  'revpropSet',
  'revpropDeleted',
  'mergeCompleted',
  'treeConflict',
  'failedExternal',
  'updateStarted',
  'updateSkipObstruction',
  'updateSkipWorkingOnly',
  'updateSkipAccessDenied',
  'updateExternalRemoved',
  'updateShadowedAdd',
  'updateShadowedUpdate',
  'updateShadowedDelete',
  'mergeRecordInfo',
  'upgradedPath',
  'mergeRecordInfoBegin',
  'mergeElideInfo',
  'patch',
  'patchAppliedHunk',
  'patchRejectedHunk',
  'patchHunkAlreadyApplied',
  'commitCopied',
  'commitCopiedReplaced',
  'urlRedirect',
  'pathNonexistent',
  'exclude',
  'failedConflict',
  'failedMissing',
  'failedOutOfDate',
  'failedNoParent',
  'failedLocked',
  'failedForbiddenByServer',
  'skipConflicted',
  'updateBrokenLock',
  'failedObstruction',
  'conflictResolverStarting',
  'conflictResolverDone',
  'leftLocalModifications',
  'foreignCopyBegin',
  'moveBroken',
  'cleanupExternal',
  'failedRequiresTarget',
  'infoExternal',
  'commitFinalizing',
  'resolvedText',
  'resolvedProp',
  'resolvedTree',
  'beginSearchTreeConflictDetails',
  'treeConflictDetailsProgress',
  'endSearchTreeConflictDetails',
] as const;

/** What a notification tells of: `svn_wc_notify_action_t` in camelCase, or `'unknown'` for one newer than 1.14. */
export type NotifyAction = (typeof ACTIONS)[number] | 'unknown';

/** What happened to a file's text, or to a node's properties. */
export type NotifyState =
  | 'inapplicable'
  | 'unknown'
  | 'unchanged'
  | 'missing'
  | 'obstructed'
  | 'changed'
  | 'merged'
  | 'conflicted'
  | 'sourceMissing';

/** One step of an operation: what `svn` prints a line for. */
export interface Notification {
  action: NotifyAction;
  /** An absolute local path; `null` when the step is about a URL. */
  path: string | null;
  url: string | null;
  kind: NodeKind;
  mimeType: string | null;
  contentState: NotifyState;
  propState: NotifyState;
  lockState: 'inapplicable' | 'unknown' | 'unchanged' | 'locked' | 'unlocked';
  lock: Lock | null;
  revision: number | null;
  /** In an update, the revision that the node had. */
  oldRevision: number | null;
  changelist: string | null;
  propName: string | null;
  mergeRange: RevisionRange | null;
  /** Why the step failed. */
  error: SvnError | null;
}

/** @internal A notification as the addon sends it. */
export type RawNotification = Omit<Notification, 'action' | 'error'> & { action: number; error: RawChain | null };

/** @internal */
export function toNotification(raw: RawNotification): Notification {
  return { ...raw, action: ACTIONS[raw.action] ?? 'unknown', error: raw.error && toSvnError(raw.error) };
}

import * as check from '../core/checks';
import { type Schema, shape } from '../core/options';
import type { NodeKind, PropValue } from '../types';

/** One side of a conflict. */
export interface ConflictVersion {
  reposRoot: string;
  reposUuid: string | null;
  reposPath: string;
  revision: number | null;
  kind: NodeKind;
}

/** A conflict on a path in a working copy. */
export interface Conflict {
  path: string;
  kind: 'text' | 'property' | 'tree';
  nodeKind: NodeKind;
  operation: 'none' | 'update' | 'switch' | 'merge';
  /** The incoming change. */
  action: 'edit' | 'add' | 'delete' | 'replace';
  /** The local state that it met. */
  reason:
    | 'edited'
    | 'obstructed'
    | 'deleted'
    | 'missing'
    | 'unversioned'
    | 'added'
    | 'replaced'
    | 'movedAway'
    | 'movedHere';
  /** What the incoming change starts from. */
  srcLeftVersion: ConflictVersion | null;
  /** What the incoming change leads to. */
  srcRightVersion: ConflictVersion | null;
  isBinary: boolean;
  mimeType: string | null;
  /** In a text conflict, the file with the common ancestor. */
  baseFile: string | null;
  /** In a text conflict, the file with the incoming text. */
  theirFile: string | null;
  /** In a text conflict, the file with the local text. */
  myFile: string | null;
  /** In a text conflict, the file with the conflict markers. */
  mergedFile: string | null;
  propertyName: string | null;
  propRejectFile: string | null;
  propValueBase: PropValue | null;
  propValueWorking: PropValue | null;
  propValueIncomingOld: PropValue | null;
  propValueIncomingNew: PropValue | null;
}

/**
 * How to resolve a conflict. `Full` takes one side's whole file and `Conflict` only its conflicting hunks.
 * `'merged'` keeps what is in the working copy, like `svn resolve --accept working`. `'recommended'` does what libsvn
 * recommends, such as carrying an edit across a rename, and leaves a conflict that has no recommendation.
 */
export type ConflictChoice =
  'postpone' | 'base' | 'theirsFull' | 'mineFull' | 'theirsConflict' | 'mineConflict' | 'merged' | 'recommended';

const OPTION_IDS = [
  'postpone',
  'baseText',
  'incomingText',
  'workingText',
  'incomingTextWhereConflicted',
  'workingTextWhereConflicted',
  'mergedText',
  'acceptCurrentWcState',
  'updateMoveDestination',
  'updateAnyMovedAwayChildren',
  'incomingAddIgnore',
  'incomingAddedFileTextMerge',
  'incomingAddedFileReplaceAndMerge',
  'incomingAddedDirMerge',
  'incomingAddedDirReplace',
  'incomingAddedDirReplaceAndMerge',
  'incomingDeleteIgnore',
  'incomingDeleteAccept',
  'incomingMoveFileTextMerge',
  'incomingMoveDirMerge',
  'localMoveFileTextMerge',
  'localMoveDirMerge',
  'siblingMoveFileTextMerge',
  'siblingMoveDirMerge',
  'bothMovedFileMerge',
  'bothMovedFileMoveMerge',
  'bothMovedDirMerge',
  'bothMovedDirMoveMerge',
] as const;

/** One of libsvn's ways to resolve a conflict: `svn_client_conflict_option_id_t` in camelCase. */
export type ConflictOptionId = (typeof OPTION_IDS)[number];

/** A way in which one conflict can be resolved. */
export interface ConflictOption {
  /** What to pass to `resolved` as its `choice`. */
  id: ConflictOptionId;
  /** A few words, as for a button. */
  label: string;
  description: string;
}

/** A conflict, with what can be done about it. */
export interface ConflictDetails extends Conflict {
  /** For a tree conflict: the incoming change, with who made it and when, and on a new line the local state. */
  description: string;
  options: ConflictOption[];
  /** What the choice `'recommended'` does. */
  recommended: ConflictOptionId | null;
  /** Where in the working copy the node may have been moved to. If there are several, `resolved` needs a `moveTarget`. */
  moveTargets: string[];
}

/** A choice, with the result of a merge that the caller made. */
export interface ConflictResolution {
  choice: ConflictChoice;
  /** With `'merged'`, a file that holds the text to keep. */
  mergedFile?: string;
  /** With `'merged'`, the property value to keep. */
  mergedValue?: string | Uint8Array;
  /** Keep a copy of the edited file beside the working file. */
  saveMerged?: boolean;
}

const CHOICES = ['base', 'theirsFull', 'mineFull', 'theirsConflict', 'mineConflict', 'merged', 'recommended'] as const;

const choice = check.oneOf('postpone', ...CHOICES);
/** @internal */
export const choiceOrOptionId = check.oneOf(...CHOICES, ...OPTION_IDS);
const resolution = shape(
  {
    choice,
    mergedFile: check.localPath,
    mergedValue: check.bytes,
    saveMerged: check.boolean,
  } satisfies Schema<ConflictResolution>,
  'choice',
);

/** @internal Checks what `resolveConflict` returned. */
export function readResolution(answer: unknown): object {
  const name = "resolveConflict's result";
  const checked =
    typeof answer === 'object' && answer ? resolution(answer, name) : { choice: choice(answer ?? 'postpone', name) };
  return { fromCallback: true, ...checked };
}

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
 * `'merged'` keeps what is in the working copy, like `svn resolve --accept working`.
 */
export type ConflictChoice =
  'postpone' | 'base' | 'theirsFull' | 'mineFull' | 'theirsConflict' | 'mineConflict' | 'merged';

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

/** @internal */
export const resolvingChoices = ['base', 'theirsFull', 'mineFull', 'theirsConflict', 'mineConflict', 'merged'] as const;

const choice = check.oneOf('postpone', ...resolvingChoices);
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
  return typeof answer === 'object' && answer
    ? resolution(answer, name)
    : { choice: choice(answer ?? 'postpone', name) };
}

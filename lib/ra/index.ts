export type { ChangeRevPropOptions, SessionGetLocksOptions, SessionLockOptions, SessionUnlockOptions } from './change';
export {
  type ApplyTextDeltaOptions,
  applyTextDelta,
  type DeltaWindows,
  encodeSvndiff,
  parseSvndiff,
  type SvndiffOptions,
  textDelta,
} from './delta';
export type * from './editor';
export type {
  DoDiffOptions,
  DoStatusOptions,
  DoUpdateOptions,
  ReplayCallback,
  ReplayOptions,
  SessionCommitOptions,
} from './edits';
export type { FileRevision } from './events';
export type { FileRevisionDelta, FileRevisionText } from './file-revs';
export type { FileRevsOptions, GetLogOptions, LocationSegment, LocationSegmentsOptions } from './history';
export type { EntryPropsOptions, SessionCallOptions } from './options';
export type {
  FetchedDir,
  FetchedFile,
  GetFileOptions,
  GetFileStreamOptions,
  GetMergeinfoOptions,
  InheritedProps,
} from './read';
export type { ReportCallback, Reporter, ReportPathOptions } from './reporter';
export { type Capability, RaSession } from './session';

export type {
  AuthCallbacks,
  CertificateFailure,
  Login,
  ServerCertificate,
} from './auth';
export type {
  CallCallbacks,
  CallOptions,
  CommitItem,
  Progress,
  RevisionOptions,
  UrlCommitOptions,
} from './callbacks';
export type {
  AddOptions,
  CopyOptions,
  CopySource,
  MkdirOptions,
  MoveOptions,
  RemoveOptions,
  RevertOptions,
} from './change';
export type { ChangelistEntry, ChangelistOptions } from './changelists';
export { Client } from './client';
export type {
  CheckinOptions,
  CheckinRemoteOptions,
  CommitOptions,
  ImportOptions,
  RemoteAction,
} from './commit';
export type {
  Conflict,
  ConflictChoice,
  ConflictDetails,
  ConflictOption,
  ConflictOptionId,
  ConflictResolution,
  ConflictVersion,
} from './conflicts';
export type { ConnectionPoolOptions } from './connection-pool';
export type { CompareOptions, DiffOptions, DiffSummary } from './diff';
export {
  type External,
  getAdmDir,
  isAdmDir,
  isUrl,
  joinUrl,
  parseExternals,
  parseMergeinfo,
  type SvnVersion,
  setAdmDir,
  svnVersion,
  version,
} from './helpers';
export type { AnnotateOptions, BlameLine, LogOptions } from './history';
export type { Info, InfoOptions, IterInfoOptions, WcInfo } from './info';
export type { LockOptions } from './locks';
export type {
  CleanupOptions,
  RelocateOptions,
  TidyOptions,
  VacuumOptions,
} from './maintenance';
export type {
  MergeinfoOptions,
  MergeOptions,
  MergeTreesOptions,
} from './merge';
export type { Notification, NotifyAction, NotifyState } from './notifications';
export {
  type FilePatch,
  type Hunk,
  type HunkOutcome,
  type HunkRanges,
  type PatchOperation,
  type PatchOptions,
  type PatchOutcome,
  parsePatch,
} from './patch';
export type { IterPropsOptions, PathProps, PropsetOptions } from './props';
export type { CatOptions, DirentField, ListOptions } from './read';
export type { ConflictsOptions, ResolvedOptions } from './resolve';
export type { RevpropOptions, RevpropsetOptions } from './revprops';
export type { ClientOptions, ConfigSections } from './settings';
export type { Status, StatusKind, StatusOptions } from './status';
export type { OpenTunnel, Tunnel, TunnelRequest } from './tunnels';
export type {
  CheckoutOptions,
  ExportOptions,
  Outcome,
  SwitchOptions,
  UpdateOptions,
} from './update';

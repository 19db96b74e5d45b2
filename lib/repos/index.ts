export type { DeltaOp, DeltaWindow } from '../core/delta-window';
export type * from './admin-options';
export { Repository } from './repository';
export type {
  BeginTxnOptions,
  CreateOptions,
  ReposGetLocksOptions,
  ReposHookOptions,
  RepositoryInfo,
  ReposLockOptions,
  ReposRevpropOptions,
  ReposRevpropsetOptions,
  ReposUnlockOptions,
} from './repository-options';
export { Root } from './root';
export type {
  ChecksumOptions,
  CopyTarget,
  DiffFileOptions,
  HistoryOptions,
  NodeRelation,
  ParentProps,
  PathRevision,
  RootDiffOptions,
  RootListOptions,
} from './root-options';
export {
  type OpenTxnOptions,
  Transaction,
  type TransactionOptions,
  type TxnCopyOptions,
  type TxnPathOptions,
  type TxnPropsetOptions,
} from './transaction';

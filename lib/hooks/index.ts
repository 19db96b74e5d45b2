/**
 * Entry points for hook scripts.
 *
 * @module libsvn/hooks
 */
export * from '../repos/authz';
export {
  postCommit,
  postLock,
  postRevpropChange,
  postUnlock,
  preCommit,
  preLock,
  preRevpropChange,
  preUnlock,
  startCommit,
} from './entry-points';
export { type InstallHookOptions, installHook } from './install';
export type * from './types';

import type { HookName } from './types';

/** What a launcher starts. */
export interface Launch {
  hook: HookName;
  script: string;
  node: string;
  nodeOptions: readonly string[];
}

/** What to put into a repository's `hooks` folder. */
export interface Launcher {
  /** The file that Subversion runs. */
  path: string;
  /** In the order in which to write them. */
  files: [path: string, text: string][];
  /** What is there for this hook, and is not a launcher of the same script. */
  otherHooks: string[];
}

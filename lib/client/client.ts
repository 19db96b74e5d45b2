import { addTopics } from '../core/topics';
import { SessionMethods } from '../ra/open';
import { ChangeMethods } from './change';
import { ChangelistMethods } from './changelists';
import { CommitMethods } from './commit';
import { attachCore, coreOf } from './core';
import { DiffMethods } from './diff';
import { HistoryMethods } from './history';
import { InfoMethods } from './info';
import { LockMethods } from './locks';
import { MaintenanceMethods } from './maintenance';
import { MergeMethods } from './merge';
import { PatchMethods } from './patch';
import { PropMethods } from './props';
import { ReadMethods } from './read';
import { ResolveMethods } from './resolve';
import { RevpropMethods } from './revprops';
import type { ClientOptions } from './settings';
import { StatusMethods } from './status';
import { UpdateMethods } from './update';

/** The methods of `Client`, which are grouped in files by topic. */
export interface Client
  extends ChangeMethods,
    ChangelistMethods,
    CommitMethods,
    DiffMethods,
    HistoryMethods,
    InfoMethods,
    LockMethods,
    MaintenanceMethods,
    MergeMethods,
    PatchMethods,
    PropMethods,
    ReadMethods,
    ResolveMethods,
    RevpropMethods,
    SessionMethods,
    StatusMethods,
    UpdateMethods {}

/**
 * What the `svn` command does, on working copies and URLs. One client takes any number of calls at once; those that
 * change the same working copy run in the order made. It never prompts, and never keeps an idle process alive.
 *
 * @example
 * const client = new Client({ username: 'dev1', password: process.env.SVN_PASSWORD });
 * await client.checkout('https://svn.example.com/repo/trunk', 'wc');
 */
export class Client {
  constructor(options?: ClientOptions) {
    attachCore(this, options);
  }

  /** Refuses further calls, and closes kept connections. Calls that were already made go on. Optional. */
  async close(): Promise<void> {
    await coreOf(this).close();
  }

  /** `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

addTopics(Client, [
  ChangeMethods,
  ChangelistMethods,
  CommitMethods,
  DiffMethods,
  HistoryMethods,
  InfoMethods,
  LockMethods,
  MaintenanceMethods,
  MergeMethods,
  PatchMethods,
  PropMethods,
  ReadMethods,
  ResolveMethods,
  RevpropMethods,
  SessionMethods,
  StatusMethods,
  UpdateMethods,
]);

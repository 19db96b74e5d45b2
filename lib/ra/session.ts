import * as check from '../core/checks';
import { readOptions } from '../core/options';
import { run } from '../core/results';
import { addTopics } from '../core/topics';
import type { Target } from '../types';
import { SessionChangeMethods } from './change';
import { attachSessionCore, type SessionCore, sessionCoreOf } from './core';
import { SessionEditMethods } from './edits';
import { SessionHistoryMethods } from './history';
import { type SessionCallOptions, sessionSchema } from './options';
import { SessionReadMethods } from './read';

/** What a server may be able to do. */
export type Capability =
  | 'atomic-revprops'
  | 'commit-revprops'
  | 'depth'
  | 'ephemeral-txnprops'
  | 'get-file-revs-reversed'
  | 'inherited-props'
  | 'list'
  | 'log-revprops'
  | 'mergeinfo'
  | 'partial-replay';

/** The methods of `RaSession`, which are grouped in files by topic. */
export interface RaSession
  extends SessionChangeMethods,
    SessionEditMethods,
    SessionHistoryMethods,
    SessionReadMethods {}

/**
 * One connection to a repository, from `Client.openSession`. Paths are relative to its `url`, and a revision that is
 * left out is HEAD. Calls run in the order made. After a cancelled or broken call, the next one connects anew.
 *
 * @example
 * const session = await client.openSession('svn://svn.example.com/repo');
 * const { content } = await session.getFile('trunk/README', 12, { encoding: 'utf8' });
 * await session.close();
 */
export class RaSession {
  private constructor() {
    throw new TypeError('An RaSession comes from client.openSession(url)');
  }

  /** What paths are relative to. */
  get url(): string {
    return sessionCoreOf(this).address.url;
  }

  /** The URL of the repository's root. */
  get reposRoot(): string {
    return sessionCoreOf(this).address.reposRoot;
  }

  /** The repository's UUID. */
  get uuid(): string {
    return sessionCoreOf(this).address.uuid;
  }

  /** Moves the session to another URL in the same repository, for the calls that are made after this one. */
  async reparent(url: Target, options?: SessionCallOptions): Promise<void> {
    const core = sessionCoreOf(this);
    const args = { url: check.url(url, 'url'), ...readOptions(options, sessionSchema) };
    await core.reparent(args);
  }

  /** Whether the server has a capability. */
  async hasCapability(capability: Capability, options?: SessionCallOptions): Promise<boolean> {
    const args = { capability: check.word(capability, 'capability'), ...readOptions(options, sessionSchema) };
    return run(sessionCoreOf(this).request('raHasCapability', args));
  }

  /** Refuses further calls, and disconnects once those that were already made have ended. Optional. */
  async close(): Promise<void> {
    await sessionCoreOf(this).close();
  }

  /** `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

addTopics(RaSession, [SessionChangeMethods, SessionEditMethods, SessionHistoryMethods, SessionReadMethods]);

/** @internal */
export function createSession(core: SessionCore): RaSession {
  const session = Object.create(RaSession.prototype);
  attachSessionCore(session, core);
  return session;
}

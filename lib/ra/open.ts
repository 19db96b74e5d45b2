import { coreOf } from '../client/core';
import * as check from '../core/checks';
import { readOptions } from '../core/options';
import type { Target } from '../types';
import { SessionCore } from './core';
import { type SessionCallOptions, sessionSchema } from './options';
import { createSession, type RaSession } from './session';

/** The method of `Client` that leads to the repository-access layer. */
export class SessionMethods {
  /**
   * Connects to a URL, which need not exist, with the client's settings and credentials. `options` are for this
   * call alone.
   *
   * @example
   * await using session = await client.openSession('https://svn.example.com/repo/trunk');
   * console.log(await session.getLatestRevnum());
   */
  async openSession(url: Target, options?: SessionCallOptions): Promise<RaSession> {
    const args = { url: check.url(url, 'url'), ...readOptions(options, sessionSchema) };
    return createSession(await SessionCore.open(coreOf(this), args));
  }
}

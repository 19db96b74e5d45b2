import type { ClientCore } from '../client/core';
import { Tunnels } from '../client/tunnels';
import { addonFor, type Handle } from '../core/addon';
import type { Callback, Request } from '../core/call';
import { run } from '../core/results';
import { callSync } from '../core/sync';
import type { Place, Ticket } from '../core/ticket';
import { Arrivals } from './arrivals';

/** Where a session is. */
interface Address {
  url: string;
  reposRoot: string;
  uuid: string;
}

/** The addon frees a forgotten session's connection, but its tunnels are here. */
const forgotten = new FinalizationRegistry<Tunnels>((tunnels) => tunnels.close());

/** What an `RaSession` holds, and how its methods become requests that run in order. */
export class SessionCore {
  readonly address: Address;
  readonly #client: ClientCore;
  readonly #handle: Handle;
  readonly #tunnels: Tunnels | undefined;
  readonly #arrivals = new Arrivals();
  #last: Ticket | undefined;
  #closing: Promise<void> | undefined;
  #released = false;

  private constructor(client: ClientCore, handle: Handle, address: Address, tunnels: Tunnels | undefined) {
    this.address = address;
    this.#client = client;
    this.#handle = handle;
    this.#tunnels = tunnels;
    if (tunnels) forgotten.register(this, tunnels);
  }

  /** Connects. `checked` has the `url`, and the options of the call. */
  static async open(client: ClientCore, checked: object): Promise<SessionCore> {
    const request = client.request('raOpen', checked);
    let handle: Handle | undefined;
    const onHandle = (kept: Handle): void => {
      handle = kept;
    };
    try {
      const address = await run<Address>({ ...request, onHandle, onEnd: undefined });
      return new SessionCore(client, handle as Handle, address, Tunnels.behind(request.callbacks));
    } catch (error) {
      if (handle) addonFor().release(handle);
      request.onEnd?.();
      throw error;
    }
  }

  /** A call on the session. `checked` has its arguments and options, by the names that the operation reads. */
  request(operation: string, checked: object): Request {
    this.#refuseIfClosed();
    const request = this.#client.request(operation, { ...checked, session: this.#handle });
    return {
      ...request,
      callbacks: { ...request.callbacks, ...this.#tunnelCallbacks() },
      enqueue: (ticket) => {
        this.#refuseIfClosed();
        return this.#arrivals.enter(() => this.#takePlace(ticket));
      },
      onEnd: () => this.#dropUnusedTunnel(),
    };
  }

  /** `request` for a stream or an iterator, which starts only when it is first read. */
  lazyRequest(operation: string, checked: object): Request {
    const request = this.request(operation, checked);
    const arrival = this.#arrivals.reserve(request);
    request.enqueue = (ticket) => {
      // While calls are held, a `close` is among them, and so still behind this one.
      if (!this.#arrivals.holding) this.#refuseIfClosed();
      return this.#arrivals.enter(() => this.#takePlace(ticket), arrival);
    };
    return request;
  }

  /** Moves to `checked.url`. */
  async reparent(checked: object): Promise<void> {
    try {
      await run(this.request('raReparent', checked));
    } finally {
      // An abort may come too late to stop the move.
      if (!this.#released) this.address.url = this.#state().url;
    }
  }

  /** Refuses further calls, and disconnects after those that were already made. */
  close(): Promise<void> {
    this.#closing ??= this.#disconnect();
    return this.#closing;
  }

  async #disconnect(): Promise<void> {
    let ticket: Ticket | undefined;
    const enqueue = (own: Ticket): Place | Promise<Place> => {
      ticket = own;
      return this.#arrivals.enter(() => this.#takePlace(own));
    };
    try {
      await run({ operation: 'raClose', args: { session: this.#handle }, enqueue });
    } catch (error) {
      // A stuck worker shares the native session, and closes it when it wakes.
      if (!ticket?.blocked) {
        this.#closing = undefined;
        throw error;
      }
    }
    this.#released = true;
    addonFor().release(this.#handle);
    this.#tunnels?.close();
  }

  #refuseIfClosed(): void {
    if (this.#closing) throw new TypeError('The session is closed');
  }

  #takePlace(ticket: Ticket): Place {
    const earlier = this.#last ? [this.#last] : [];
    this.#last = ticket;
    ticket.gone.then(() => {
      if (this.#last === ticket) this.#last = undefined;
    });
    return {
      earlier,
      guarded: { name: `The session of '${this.address.url}'`, code: 'SVN_ERR_INCORRECT_PARAMS', errno: 200004 },
    };
  }

  #tunnelCallbacks(): Record<string, Callback> | undefined {
    const tunnels = this.#tunnels;
    if (!tunnels) return undefined;
    const { callbacks } = tunnels;
    // A session has one connection, so a new tunnel replaces the last.
    const openTunnel: Callback = (request) => {
      tunnels.drop();
      return callbacks.openTunnel(request);
    };
    return { ...callbacks, openTunnel };
  }

  #dropUnusedTunnel(): void {
    if (this.#tunnels && !this.#released && !this.#state().connected) this.#tunnels.drop();
  }

  #state(): { url: string; connected: boolean } {
    return callSync<{ url: string; connected: boolean }>('raState', { session: this.#handle }).result;
  }
}

const cores = new WeakMap<object, SessionCore>();

/** Makes `session` usable. */
export function attachSessionCore(session: object, core: SessionCore): void {
  cores.set(session, core);
}

/** The core of the `this` that a method was called on. */
export function sessionCoreOf(session: object): SessionCore {
  const core = cores.get(session);
  if (!core) throw new TypeError("An RaSession's method was called on something that is not an RaSession");
  return core;
}

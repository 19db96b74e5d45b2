import type { Handle } from '../core/addon';
import type { Callback, Request } from '../core/call';
import { looksLikeUrl } from '../core/checks';
import { readOptions } from '../core/options';
import { callSync } from '../core/sync';
import { checkedAuthCallbacks } from './auth';
import { type CallCallbacks, type CallOptions, checkedCallbacks } from './callbacks';
import { ConnectionPool } from './connection-pool';
import { type ClientOptions, clientSchema } from './settings';
import { type OpenTunnel, Tunnels } from './tunnels';
import { enqueueChange } from './working-copy-queue';

/** Splits checked options into their functions and their plain data. */
function partition(options: object): { functions: Record<string, unknown>; data: Record<string, unknown> } {
  const functions: Record<string, unknown> = {};
  const data: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) (typeof value === 'function' ? functions : data)[name] = value;
  return { functions, data };
}

/** What a `Client` holds, out of the reach of `util.inspect`, and how its methods become requests. */
export class ClientCore {
  readonly #handle: Handle;
  readonly #callbacks: CallCallbacks;
  readonly #auth: Record<string, Callback>;
  readonly #openTunnel: OpenTunnel | undefined;
  readonly #connections: ConnectionPool | undefined;
  #closed = false;

  constructor(options: unknown) {
    const { connectionPool, ...checked } = readOptions(options, clientSchema);
    const { functions, data } = partition(checked);
    const given = functions as ClientOptions;
    this.#handle = callSync('createClient', { settings: data }).handle;
    this.#callbacks = given;
    this.#auth = checkedAuthCallbacks(given);
    this.#openTunnel = given.openTunnel;
    this.#connections = connectionPool?.maxSize === 0 ? undefined : new ConnectionPool(connectionPool);
  }

  /** A call that only reads. `checked` has its arguments and options, by the names that the operation reads. */
  request(operation: string, checked: object): Request {
    if (this.#closed) throw new TypeError('The client is closed');
    const { signal, ...rest } = checked as CallOptions;
    const { functions, data } = partition(rest);
    const tunnels = this.#openTunnel && new Tunnels(this.#openTunnel);
    return {
      operation,
      args: { ...data, client: this.#handle, connections: this.#connections?.handle },
      signal,
      callbacks: { ...this.#auth, ...tunnels?.callbacks, ...checkedCallbacks({ ...this.#callbacks, ...functions }) },
      onEnd: () => {
        tunnels?.close();
        this.#connections?.callEnded();
      },
    };
  }

  /** A call that changes the working copies among `targets`, and so waits for its turn on them. */
  change(operation: string, targets: readonly string[], checked: object): Request {
    const paths = targets.filter((target) => !looksLikeUrl(target));
    const request = this.request(operation, checked);
    return paths.length > 0 ? { ...request, enqueue: (ticket) => enqueueChange(ticket, paths) } : request;
  }

  /** A `change` that commits. */
  commit(operation: string, targets: readonly string[], checked: { message?: string | undefined }): Request {
    const request = this.change(operation, targets, checked);
    if (checked.message === undefined && !request.callbacks?.getLogMessage) {
      throw new TypeError('A commit needs a message, or a getLogMessage callback');
    }
    return { ...request, commits: true };
  }

  /** A `commit` if `subject` is a URL, else a `change`. */
  commitOrChange(
    operation: string,
    subject: string | undefined,
    targets: readonly string[],
    checked: { message?: string | undefined },
  ): Request {
    return subject && looksLikeUrl(subject)
      ? this.commit(operation, targets, checked)
      : this.change(operation, targets, checked);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#connections?.close();
  }
}

const cores = new WeakMap<object, ClientCore>();

/** Makes `client` usable. */
export function attachCore(client: object, options: unknown): void {
  cores.set(client, new ClientCore(options));
}

/** The core of the `this` that a method was called on. */
export function coreOf(client: object): ClientCore {
  const core = cores.get(client);
  if (!core) throw new TypeError("A Client's method was called on something that is not a Client");
  return core;
}

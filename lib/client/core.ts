import type { Handle } from '../core/addon';
import type { Callback, Request } from '../core/call';
import { isReposRelative, looksLikeUrl } from '../core/checks';
import { readOptions } from '../core/options';
import { callSync } from '../core/sync';
import { checkedAuthCallbacks } from './auth';
import { trustNodesAuthorities } from './authorities';
import { type CallCallbacks, type CallOptions, checkedCallbacks } from './callbacks';
import { ConnectionPool } from './connection-pool';
import { type ClientOptions, clientSchema } from './settings';
import { type OpenTunnel, Tunnels } from './tunnels';
import { enqueueChange } from './working-copy-queue';

/** Adds the plain data among checked options to `data`, and gives their functions, if they have any. */
function partition(options: object, data: Record<string, unknown>): ClientOptions | undefined {
  let functions: Record<string, unknown> | undefined;
  for (const name of Object.keys(options)) {
    const value = (options as Record<string, unknown>)[name];
    if (typeof value === 'function') functions = { [name]: value, ...functions };
    else if (name !== 'signal') data[name] = value;
  }
  return functions;
}

/** What a `Client` holds, out of the reach of `util.inspect`, and how its methods become requests. */
export class ClientCore {
  readonly #handle: Handle;
  readonly #given: CallCallbacks;
  readonly #auth: Record<string, Callback>;
  /** Those of a call that brings none of its own. */
  readonly #callbacks: Request['callbacks'];
  readonly #openTunnel: OpenTunnel | undefined;
  readonly #connections: ConnectionPool | undefined;
  #closed = false;

  constructor(options: unknown) {
    const { connectionPool, ...checked } = readOptions(options, clientSchema);
    const settings = {};
    const given = partition(checked, settings) ?? {};
    trustNodesAuthorities();
    this.#handle = callSync('createClient', { settings }).handle;
    this.#given = given;
    this.#auth = checkedAuthCallbacks(given);
    this.#callbacks = this.#callbacksWith(undefined);
    this.#openTunnel = given.openTunnel;
    this.#connections = connectionPool?.maxSize === 0 ? undefined : new ConnectionPool(connectionPool);
  }

  #callbacksWith(own: CallCallbacks | undefined): Request['callbacks'] {
    return { ...this.#auth, ...checkedCallbacks({ ...this.#given, ...own }) };
  }

  /** A call that only reads. `checked` has its arguments and options, by the names that the operation reads. */
  request(operation: string, checked: object): Request {
    if (this.#closed) throw new TypeError('The client is closed');
    const args: Record<string, unknown> = { client: this.#handle, connections: this.#connections?.handle };
    const functions = partition(checked, args);
    const tunnels = this.#openTunnel && new Tunnels(this.#openTunnel);
    return {
      operation,
      args,
      signal: (checked as CallOptions).signal,
      callbacks: functions || tunnels ? { ...tunnels?.callbacks, ...this.#callbacksWith(functions) } : this.#callbacks,
      onEnd: () => {
        tunnels?.close();
        this.#connections?.callEnded();
      },
    };
  }

  /** A call that changes something. It waits for its turn on the working copies among `targets`. */
  change(operation: string, targets: readonly string[], checked: object): Request {
    const paths = targets.filter((target) => !looksLikeUrl(target) && !isReposRelative(target));
    const request = this.request(operation, { isChange: true, ...checked });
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

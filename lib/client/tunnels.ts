import { type Duplex, Readable, Writable } from 'node:stream';
import type { Callback } from '../core/call';
import { refuse } from '../core/checks';
import type { Awaitable } from '../types';

/** The parts of a `svn+NAME://user@host:port/` URL. */
export interface TunnelRequest {
  name: string;
  user: string | null;
  host: string;
  port: number | null;
}

/** A connection to `svnserve -t`: a duplex stream, or a child process with piped standard input and output. */
export type Tunnel = Duplex | { stdin: Writable | null; stdout: Readable | null };

/** Opens the connection for a `svn+NAME://` URL. The client ends and destroys its streams when it is done. */
export type OpenTunnel = (request: TunnelRequest) => Awaitable<Tunnel>;

/** One tunnel. For native/connection/tunnel.cc, an answer that is a string is a failure. */
class Connection {
  readonly #input: Writable;
  readonly #output: Readable;
  readonly #chunks: AsyncIterator<Buffer | string>;
  #rest: Buffer = Buffer.alloc(0);
  #failure: Error | undefined;
  readonly #handles: Partial<Record<'ref' | 'unref', () => void>>[];
  #closed = false;

  constructor(tunnel: unknown) {
    const { stdin = tunnel, stdout = tunnel, stderr } = Object(tunnel);
    if (!(stdin instanceof Writable && stdout instanceof Readable)) {
      refuse("openTunnel's result", 'a duplex stream, or a child process with piped stdin and stdout', tunnel);
    }
    this.#input = stdin;
    this.#output = stdout;
    this.#chunks = stdout[Symbol.asyncIterator]();
    // Unheard, an error would end the process. A child that cannot start reports it on itself.
    for (const source of new Set([tunnel as Partial<NodeJS.EventEmitter>, stdin, stdout])) {
      source.on?.('error', (error: Error) => {
        this.#failure ??= error;
      });
    }
    this.#handles = [...new Set([tunnel, stdin, stdout, stderr])].map(Object);
    this.#keepAlive(false);
  }

  /** Keeps the process alive for the length of `wait`. An idle tunnel does not. */
  async busy<T>(wait: Promise<T>): Promise<T> {
    this.#keepAlive(true);
    try {
      return await wait;
    } finally {
      this.#keepAlive(this.#closed);
    }
  }

  #keepAlive(alive: boolean): void {
    for (const handle of this.#handles) handle[alive ? 'ref' : 'unref']?.();
  }

  get readable(): boolean {
    return this.#rest.length > 0 || this.#output.readableLength > 0;
  }

  async read(limit: number): Promise<Buffer | string> {
    try {
      while (this.#rest.length === 0) {
        const next = await this.#chunks.next();
        if (next.done) return this.#failure?.message ?? this.#rest;
        this.#rest = Buffer.from(next.value);
      }
    } catch (error) {
      return String((this.#failure ?? (error as Error)).message);
    }
    const chunk = this.#rest.subarray(0, limit);
    this.#rest = this.#rest.subarray(limit);
    return chunk;
  }

  write(data: Buffer): Promise<string | null> {
    return new Promise((done) =>
      this.#input.write(data, (error) => done(error ? (this.#failure ?? error).message : null)),
    );
  }

  close(): void {
    this.#closed = true;
    this.#keepAlive(true);
    this.#input.end();
    this.#output.destroy();
  }
}

const owners = new WeakMap<Callback, Tunnels>();

/** @internal The tunnels that one call, or one session, has opened. */
export class Tunnels {
  readonly #open: OpenTunnel;
  readonly #connections = new Map<number, Connection>();
  #lastId = 0;
  #closed = false;

  constructor(open: OpenTunnel) {
    this.#open = open;
  }

  /** The tunnels whose `callbacks` are among those of a request. */
  static behind(callbacks: Record<string, Callback | undefined> = {}): Tunnels | undefined {
    return callbacks.openTunnel && owners.get(callbacks.openTunnel);
  }

  /** What native/connection/tunnel.cc asks for. */
  get callbacks(): Record<'openTunnel' | 'readTunnel' | 'writeTunnel' | 'pollTunnel', Callback> {
    const at = (id: number): Connection => this.#connections.get(id) as Connection;
    const openTunnel = async (request: TunnelRequest): Promise<number> => {
      const open = this.#open;
      const id = ++this.#lastId;
      const connection = new Connection(await open(request));
      // An aborted call does not wait for its tunnel, which may come when nobody is left to close it.
      if (this.#closed || id !== this.#lastId) connection.close();
      else this.#connections.set(id, connection);
      return id;
    };
    owners.set(openTunnel, this);
    return {
      openTunnel,
      readTunnel: ({ id, data }: { id: number; data: number }) => at(id).busy(at(id).read(data)),
      writeTunnel: ({ id, data }: { id: number; data: Buffer }) => at(id).busy(at(id).write(data)),
      pollTunnel: ({ id }: { id: number }) => at(id).readable,
    };
  }

  /** Closes those that are open or being opened. More may follow. */
  drop(): void {
    this.#lastId++;
    for (const connection of this.#connections.values()) connection.close();
    this.#connections.clear();
  }

  close(): void {
    this.#closed = true;
    this.drop();
  }
}

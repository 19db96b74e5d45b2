// Runs the calls in which the caller's code and the worker both run on: a report, an edit received, a commit.
import type { Batch } from '../core/addon';
import { Call, type Request } from '../core/call';
import type { Place, Ticket } from '../core/ticket';
import type { Commands } from './commands';
import { Events } from './events';

/** The caller's parts in a call. Each starts when the worker is ready for it. */
export interface Parts {
  /** `start` calls `commands.drive`. */
  send?: { commands: Commands; start: () => Promise<void> };
  /** Must read the last event that the operation emits, and no further. */
  receive?: (events: Events) => Promise<void>;
}

/** Hands batches to a reader one at a time, and holds the call until the reader wants another or has finished. */
class Handover {
  #batch: Batch | undefined;
  #reader: { resolve(batch: Batch): void; reject(error: unknown): void } | undefined;
  #release: (() => void) | undefined;
  #failure: { error: unknown } | undefined;
  #finished = false;

  put(batch: Batch): Promise<void> | undefined {
    if (this.#finished) return undefined;
    if (this.#reader) this.#reader.resolve(batch);
    else this.#batch = batch;
    this.#reader = undefined;
    return new Promise((resolve) => {
      this.#release = resolve;
    });
  }

  async read(): Promise<Batch> {
    if (this.#failure) throw this.#failure.error;
    const batch = this.#batch;
    this.#batch = undefined;
    if (batch) return batch;
    this.#release?.();
    return new Promise((resolve, reject) => {
      this.#reader = { resolve, reject };
    });
  }

  finish(): void {
    this.#finished = true;
    this.#release?.();
  }

  fail(error: unknown): void {
    this.#failure = { error };
    this.#reader?.reject(error);
  }
}

/** Runs `request`. Each part counts as one callback from start to end, so its calls on this session are refused. */
export async function converse<Result = void>(request: Request, { send, receive }: Parts): Promise<Result> {
  const handover = new Handover();
  let ticket: Ticket;
  let sending = false;
  let receiving = false;

  const enqueue = (own: Ticket): Place | Promise<Place> => {
    ticket = own;
    return request.enqueue?.(own) as Place;
  };
  const nextCommands =
    send &&
    (() => {
      if (!sending) ticket.runCallback(send.start);
      sending = true;
      return send.commands.take();
    });
  const sink = receive && {
    take(batch: Batch) {
      const taken = handover.put(batch);
      if (receiving) return taken;
      receiving = true;
      ticket
        .runCallback(() => receive(new Events(() => handover.read(), request.signal)))
        .catch((error) => call.stop(error))
        .finally(() => handover.finish());
      return taken;
    },
  };
  const call = new Call({ ...request, enqueue, callbacks: { ...request.callbacks, nextCommands } }, sink);
  try {
    return (await call.run()) as Result;
  } catch (thrown) {
    const { error } = send?.commands.stopped ?? { error: thrown };
    send?.commands.end(error);
    handover.fail(error);
    throw error;
  }
}

// A stream or an iterator starts at its first read, which `pipe` and `pipeline` make only after the current tick.
// Later calls therefore wait one turn of the event loop for it. One that is still unread then is passed, so that it
// neither holds up the session nor fetches what nobody may read.
import { setImmediate } from 'node:timers';
import type { Place } from '../core/ticket';

/** A call that has been made, but is not yet in the session's queue. */
export interface Arrival {
  /** Puts it there. Missing until the call has started. */
  admit?: () => void;
}

/** Lets the calls of one session into its queue in the order made. */
export class Arrivals {
  readonly #line = new Set<Arrival>();
  readonly #forgotten = new FinalizationRegistry<Arrival>((arrival) => this.#line.delete(arrival));
  #holding = false;

  /** Whether calls are waiting for an earlier one to start. */
  get holding(): boolean {
    return this.#holding;
  }

  /** Keeps a place for a call that starts later, for as long as `owner` lives. */
  reserve(owner: object): Arrival {
    const arrival: Arrival = {};
    this.#line.add(arrival);
    this.#forgotten.register(owner, arrival, arrival);
    return arrival;
  }

  /** Runs `takePlace` for a call that starts now, once those made before it have had their chance. */
  enter(takePlace: () => Place, arrival: Arrival = {}): Place | Promise<Place> {
    this.#forgotten.unregister(arrival);
    const [first] = this.#line.add(arrival);
    if (first === arrival) {
      this.#line.delete(arrival);
      return takePlace();
    }
    if (!this.#holding) setImmediate(() => this.#admitStarted());
    this.#holding = true;
    return new Promise((resolve) => {
      arrival.admit = () => resolve(takePlace());
    });
  }

  #admitStarted(): void {
    this.#holding = false;
    for (const arrival of this.#line) {
      if (!arrival.admit) continue;
      this.#line.delete(arrival);
      arrival.admit();
    }
  }
}

// One listener on a signal serves all its calls, since Node warns of a leak from the eleventh.
const subscribers = new WeakMap<AbortSignal, Set<() => void>>();

function notifyAll(this: AbortSignal): void {
  for (const notify of subscribers.get(this) ?? []) notify();
}

/** Calls `notify` when `signal` is aborted, or now if it has been. Returns the function that unsubscribes. */
export function onAbort(signal: AbortSignal, notify: () => void): () => void {
  if (signal.aborted) {
    notify();
    return () => {};
  }
  const all = subscribers.get(signal) ?? new Set();
  subscribers.set(signal, all.add(notify));
  signal.addEventListener('abort', notifyAll);
  return () => {
    all.delete(notify);
    if (all.size === 0) signal.removeEventListener('abort', notifyAll);
  };
}

import { clearTimeout, setTimeout } from 'node:timers';
import type { Request } from '../core/call';
import { onAbort } from '../core/signals';
import { AbortError } from '../errors';
import type { CommitInfo } from '../types';
import { CommitEdit } from './commit-editor';
import { converse } from './conversation';
import type { CommitEditor } from './editor';

/** How long an aborted commit waits for the server to drop its transaction. */
const ABORT_EDIT_MS = 400;

/** Runs a commit. Its signal first aborts the edit in good order, since a cancelled worker cannot reach a tunnel. */
export function runCommit(request: Request, drive: (editor: CommitEditor) => unknown): Promise<CommitInfo> {
  const { signal } = request;
  const edit = new CommitEdit();
  const { commands } = edit;
  const worker = new AbortController();
  let driving = false;
  let timer: NodeJS.Timeout | undefined;
  const start = (): Promise<void> => {
    driving = true;
    return edit.run(drive);
  };
  return new Promise((resolve, reject) => {
    const cancel = (): void => worker.abort(signal?.reason);
    const giveUp = (): void => {
      cancel();
      reject(commands.stopped?.error);
    };
    const abort = (): void => {
      const error = Object.assign(new AbortError(signal?.reason), { committed: false });
      if (driving && commands.abort(error)) timer = setTimeout(giveUp, ABORT_EDIT_MS);
      else cancel();
    };
    const unsubscribe = signal && onAbort(signal, abort);
    converse<CommitInfo>({ ...request, commits: true, signal: worker.signal }, { send: { commands, start } })
      .finally(() => {
        unsubscribe?.();
        clearTimeout(timer);
      })
      .then(resolve, reject);
  });
}

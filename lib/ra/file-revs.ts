import type { Request } from '../core/call';
import type { DeltaWindow } from '../core/delta-window';
import { BatchReader } from '../core/results';
import type { Props } from '../types';
import { applyTextDelta } from './delta';
import { Events, type FileRevision, IncomingDelta } from './events';

/** A `FileRevision` with its text. */
export interface FileRevisionText extends FileRevision {
  content: Buffer;
}

/** A `FileRevision` with its delta. */
export interface FileRevisionDelta extends FileRevision {
  /** From the text of the item before, or from nothing. `null` for the same text. Read it before the next item. */
  windows: AsyncIterable<DeltaWindow> | null;
}

function changed(props: Props, changes: FileRevision['propChanges']): Props {
  const result: Props = Object.assign(Object.create(null), props);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) delete result[name];
    else result[name] = value;
  }
  return result;
}

/** @internal Runs a request for the revisions of a file. */
export async function* readFileRevisions(
  request: Request,
  text: 'full' | 'delta' | 'none',
): AsyncGenerator<FileRevision | FileRevisionText | FileRevisionDelta, void, undefined> {
  const reader = new BatchReader(request);
  const events = new Events(() => reader.read(), request.signal);
  let props: Props = Object.create(null);
  let content: Buffer = Buffer.alloc(0);
  let windows: IncomingDelta | null = null;
  try {
    for (let event = await events.next(); event?.type === 'fileRevision'; event = await events.next()) {
      const { type: _, ...revision } = event;
      props = changed(props, revision.propChanges);
      // The caller gets copies, since the next revision is built on these.
      const item = { ...revision, props: changed(props, {}) };
      windows = text !== 'none' && revision.textModified ? new IncomingDelta(events, 0) : null;
      if (text === 'full') {
        if (windows) ({ content } = await applyTextDelta(content, windows));
        yield { ...item, content: Buffer.from(content) };
      } else {
        yield text === 'delta' ? { ...item, windows } : item;
      }
      await windows?.dropRest();
    }
  } finally {
    windows?.expire();
    await reader.close();
  }
}

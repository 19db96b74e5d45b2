import * as check from '../core/checks';
import type { Editor } from './editor';
import { type EditEvent, type Events, IncomingDelta } from './events';

const isObject = (value: unknown): value is object => Object(value) === value;

/** An editor of the caller's. A function is refused, since it is a report or a drive in the wrong place. */
export const editor: check.Check<Editor> = (value, name) =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
    ? value
    : check.refuse(name, 'an object with the methods of an Editor', value);

/** Calls a method, if there is such an editor and it has one. */
function invoke(target: object | undefined, name: string, ...args: unknown[]): unknown {
  const method = (target as Record<string, unknown> | undefined)?.[name];
  if (method === undefined || method === null) return undefined;
  return Reflect.apply(check.callback(method, `The editor's ${name}`), target, args);
}

async function sendDelta(file: object | undefined, delta: IncomingDelta, baseChecksum: string | null): Promise<void> {
  try {
    await invoke(file, 'applyTextDelta', delta, { baseChecksum });
  } finally {
    delta.expire();
  }
  await delta.dropRest();
}

function deliver(event: EditEvent, target: object | undefined, events: Events): unknown {
  switch (event.type) {
    case 'setTargetRevision':
      return invoke(target, event.type, event.revision);
    case 'openRoot':
      return invoke(target, event.type, { baseRevision: event.revision });
    case 'addDirectory':
    case 'addFile':
      return invoke(target, event.type, event.path, { copyFrom: event.copyFrom });
    case 'openDirectory':
    case 'openFile':
    case 'deleteEntry':
      return invoke(target, event.type, event.path, { baseRevision: event.revision });
    case 'absentDirectory':
    case 'absentFile':
      return invoke(target, event.type, event.path);
    case 'changeProp':
      return invoke(target, event.type, event.name, event.value);
    case 'applyTextDelta':
      return sendDelta(target, new IncomingDelta(events, event.node), event.checksum);
    case 'closeFile':
      return invoke(target, 'close', { checksum: event.checksum });
    case 'closeDirectory':
      return invoke(target, 'close');
    default:
      return undefined;
  }
}

/** Plays one edit's events to `root` and the editors that it gives. Returns the revision that the edit leads to. */
export async function dispatchEdit(events: Events, root: Editor): Promise<number> {
  const open = new Map<number, object>();
  let revision = 0;
  for (;;) {
    const event = (events.poll() ?? (await events.next())) as EditEvent;
    if (event.type === 'closeEdit') return revision;
    if (event.type === 'setTargetRevision') revision = event.revision;
    let result = deliver(event, 'node' in event ? open.get(event.node) : root, events);
    if (isObject(result) && 'then' in result) result = await result;
    if ('child' in event && isObject(result)) open.set(event.child, result);
    else if (event.type === 'closeFile' || event.type === 'closeDirectory') open.delete(event.node);
  }
}

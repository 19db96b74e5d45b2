import { type LogRow, logEntryOf } from './rows';

type Tagged =
  { $: 'logEntry'; v: LogRow } | { $: 'date'; v: number } | { $: 'bytes'; v: string } | { $: 'map'; v: unknown[] };

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function untag(tagged: Tagged): unknown {
  if (tagged.$ === 'logEntry') return logEntryOf(tagged.v);
  if (tagged.$ === 'date') return new Date(tagged.v);
  if (tagged.$ === 'bytes') return Buffer.from(tagged.v, 'base64');
  const map: Record<string, unknown> = Object.create(null);
  for (let i = 0; i < tagged.v.length; i += 2) {
    const value = tagged.v[i + 1];
    map[tagged.v[i] as string] = isObject(value) ? revive(value) : value;
  }
  return map;
}

// In place, and by hand: JSON.parse with a reviver is several times slower.
function revive(value: object): unknown {
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) if (isObject(value[i])) value[i] = revive(value[i]);
    return value;
  }
  if ('$' in value) return untag(value as Tagged);
  const record = value as Record<string, unknown>;
  for (const key of Object.keys(record)) {
    const field = record[key];
    if (isObject(field)) record[key] = revive(field);
  }
  return record;
}

/** Parses an array or object that native/core/json.h wrote, with its Dates, Buffers and dictionaries. */
export function decode<T>(json: string): T {
  return revive(JSON.parse(json)) as T;
}

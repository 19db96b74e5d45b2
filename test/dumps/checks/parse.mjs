// parseDump: a dump that is written again from its typed fields alone must load into the same repository.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { parseDump } from 'libsvn';
import { output } from '../oracle.mjs';

const dumpOf = (repo, ...switches) => output('svnadmin', ['dump', '-q', repo, ...switches]);
const joined = (parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));
const counted = (letter, value) => [`${letter} ${Buffer.byteLength(value)}\n`, value, '\n'];

function written({ props, deletedProps = [] }, headers, text) {
  const entries = Object.entries(props ?? {}).flatMap(([name, value]) => [
    ...counted('K', name),
    ...counted('V', value),
  ]);
  const block = props && joined([entries, deletedProps.flatMap((name) => counted('D', name)), 'PROPS-END\n']);
  const all = { ...headers, 'Prop-content-length': block?.length, 'Text-content-length': text?.length };
  const lines = Object.entries(all).filter(([, value]) => ![null, undefined, false].includes(value));
  return joined([lines.map(([name, value]) => `${name}: ${value}\n`), '\n', block ?? '', text ?? '', '\n']);
}

async function writtenNode(node) {
  const text = node.content && (await buffer(node.content));
  if (node.textLength !== null) assert.equal(text.length, node.textLength);
  for (const [kind, stated] of Object.entries({ md5: node.textMd5, sha1: node.textSha1 })) {
    if (stated && text && !node.textDelta) assert.equal(createHash(kind).update(text).digest('hex'), stated);
  }
  const headers = {
    'Node-path': node.path,
    'Node-kind': node.kind,
    'Node-action': node.action,
    'Node-copyfrom-rev': node.copyFrom?.revision,
    'Node-copyfrom-path': node.copyFrom?.path,
    'Prop-delta': node.propDelta,
    'Text-delta': node.textDelta,
  };
  return written(node, headers, text);
}

async function rewritten(dump) {
  const parts = ['SVN-fs-dump-format-version: 3\n\n'];
  for await (const record of parseDump(dump)) {
    if (record.type === 'uuid') parts.push(`UUID: ${record.uuid}\n\n`);
    else if (record.type === 'node') parts.push(await writtenNode(record));
    else parts.push(written(record, { 'Revision-number': record.revision }));
  }
  return joined(parts);
}

export default async function checkParse({ dump, repo, scratch }) {
  // A dump may leave out the UUID and r0, which each repository then has of its own.
  const history = (path) =>
    dumpOf(path)
      .toString('latin1')
      .replace(/^UUID: .*?(?=^Revision-number: 1$|(?![\s\S]))/ms, '');
  const forms = { given: readFileSync(dump), deltas: dumpOf(repo, '--deltas') };
  for (const [name, bytes] of Object.entries(forms)) {
    const copy = join(scratch, name);
    output('svnadmin', ['create', copy]);
    output('svnadmin', ['load', '-q', '--bypass-prop-validation', copy], await rewritten(bytes));
    const expected = join(scratch, `${name}-expected`);
    output('svnadmin', ['create', expected]);
    output('svnadmin', ['load', '-q', '--bypass-prop-validation', expected], bytes);
    assert.equal(history(copy), history(expected), `The dump (${name}), parsed and written again`);
  }
}

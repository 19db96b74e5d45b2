// examples/mirror.mjs against svnsync: each revision's tree, properties, copy sources and revision properties.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { output } from '../oracle.mjs';

const example = fileURLToPath(new URL('../../../examples/mirror.mjs', import.meta.url));

function emptyMirror(path) {
  output('svnadmin', ['create', path]);
  writeFileSync(join(path, 'hooks/pre-revprop-change'), '#!/bin/sh\n', { mode: 0o755 });
  return pathToFileURL(path).href;
}

/** A revision with all its changes in full, but for the UUID. */
const dumpOf = (repo, revision) =>
  output('svnadmin', ['dump', '-q', '--incremental', '-r', String(revision), repo])
    .toString('latin1')
    .replace(/^UUID: .*\n/m, '');

export default async function checkMirror({ dump, url, youngest, scratch }) {
  const [theirs, ours] = [join(scratch, 'svnsync'), join(scratch, 'example')];
  try {
    const synced = emptyMirror(theirs);
    output('svnsync', ['initialize', '-q', synced, url]);
    output('svnsync', ['synchronize', '-q', synced]);
  } catch (failure) {
    if (!/^svnsync: E\d+/m.test(failure.stderr)) throw failure;
    console.log(`${basename(dump)}, mirror: not compared, as ${String(failure.stderr).trim().split('\n').at(-1)}`);
    return;
  }
  output(process.execPath, [example, url, emptyMirror(ours)]);
  for (const mirror of [theirs, ours]) {
    const names = String(output('svnlook', ['proplist', '--revprop', '-r0', mirror])).match(/svn:sync-\S+/g) ?? [];
    for (const name of names) output('svnadmin', ['delrevprop', mirror, '-r0', name]);
  }

  assert.equal(Number(output('svnlook', ['youngest', ours])), youngest);
  for (let revision = 0; revision <= youngest; revision++) {
    assert.equal(dumpOf(ours, revision), dumpOf(theirs, revision), `r${revision} differs`);
  }
}

// dump, load and verify, against svnadmin.
import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Repository } from 'libsvn';
import { agree, output } from '../oracle.mjs';

const dumpOf = (repo, ...switches) => output('svnadmin', ['dump', '-q', repo, ...switches]).toString('latin1');

/** A dump without a UUID or an r0 leaves those as each repository was created. */
const withoutOwnIdentity = (text, source) =>
  text
    .replace(/^UUID: (.*)$/m, (line, uuid) => (source.includes(uuid) ? line : 'UUID'))
    .replace(/^\d{4}-\S+Z$/gm, (date) => (source.includes(date) ? date : 'now'));

export default async function checkAdmin({ dump, repo, youngest, scratch }) {
  const repository = Repository.open(repo);
  const middle = Math.ceil(youngest / 2);
  for (const [options, switches] of [
    [{}, []],
    [{ deltas: true }, ['--deltas']],
    [{ revisionStart: middle }, [`-r${middle}:HEAD`]],
    [{ revisionStart: middle, revisionEnd: middle, incremental: true }, [`-r${middle}`, '--incremental']],
  ]) {
    await agree(
      `dump ${switches.join(' ')}`,
      async () => {
        const sink = new PassThrough();
        const [bytes] = await Promise.all([buffer(sink), repository.dump(sink, options)]);
        return bytes.toString('latin1');
      },
      () => dumpOf(repo, ...switches),
    );
  }

  const source = readFileSync(dump, 'latin1');
  const loaded = Repository.create(join(scratch, 'loaded'));
  await loaded.load(createReadStream(dump), { bypassPropValidation: true });
  await agree(
    'load',
    () => withoutOwnIdentity(dumpOf(loaded.path), source),
    () => withoutOwnIdentity(dumpOf(repo), source),
  );

  const strict = join(scratch, 'strict');
  output('svnadmin', ['create', strict]);
  await agree(
    'load with validation',
    () => Repository.create(join(scratch, 'validated')).load(createReadStream(dump)),
    () => void output('svnadmin', ['load', '-q', strict], readFileSync(dump)),
  );

  await agree(
    'verify',
    () => repository.verify(),
    () => void output('svnadmin', ['verify', '-q', repo]),
  );
}

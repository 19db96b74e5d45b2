// The addon computes libsvn's checksums in part by itself, and repositories and working copies keep them for good.
import { createHash } from 'node:crypto';
import { Client } from 'libsvn';
import { expect, test } from 'vitest';
import { BareRepo } from '../support/history';
import { tempDir } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf, svnXml } from '../support/svn';

test("they are node:crypto's, for content of any length that comes in pieces of any length", async () => {
  const { below } = seededRandom(5);
  const piece = (length: number) => Buffer.from(Array.from({ length }, () => below(256)));
  const files = [
    ...[0, 1, 55, 56, 63, 64, 65, 127, 128, 129, 102_401].map((length) => [piece(length)]),
    ...Array.from({ length: 30 }, () => Array.from({ length: 1 + below(6) }, () => piece(below(300)))),
  ];
  async function* inPieces(pieces: Buffer[]) {
    yield* pieces;
  }
  const [repo, wc, client] = [new BareRepo(), tempDir(), new Client()];
  const actions = files.map((pieces, i) => ({ op: 'put' as const, path: `f${100 + i}`, content: inPieces(pieces) }));
  await client.checkinRemote(repo.url, actions, 'Add');
  await client.checkout(repo.url, wc);

  const expected = (kind: string) =>
    files.map((pieces) => createHash(kind).update(Buffer.concat(pieces)).digest('hex'));
  const dump = bytesOf('svnadmin', ['dump', '-q', repo.path]).toString('latin1');
  for (const kind of ['md5', 'sha1']) {
    expect(dump.match(new RegExp(`(?<=^Text-content-${kind}: )\\w+`, 'gm'))?.sort()).toEqual(expected(kind).sort());
  }
  const recorded = svnXml('info', '-R', wc).info.entry.flatMap((entry) => entry['wc-info'].checksum ?? []);
  expect(recorded.sort()).toEqual(expected('sha1').sort());
  repo.admin('verify', '-q');
});

// Dumps as they arrive after an editor, a shell or a file transfer.
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { parseDump, Repository } from 'libsvn';
import { beforeAll, expect, test } from 'vitest';
import { failureOf, toArray } from '../support/async';
import { BareRepo, put } from '../support/history';
import { tempDir, writeFiles } from '../support/sandbox';
import { bytesOf } from '../support/svn';

let dump: string;
let source: BareRepo;
beforeAll(() => {
  source = new BareRepo();
  source.commit('-m', 'One\nTwo', put('a.txt', 'one\n'), 'propset', 'p', 'value', 'a.txt');
  dump = source.admin('dump', '-q');
});

const load = (content: Parameters<Repository['load']>[0]) => Repository.create(join(tempDir(), 'repo')).load(content);
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
function tar() {
  const folder = tempDir();
  writeFiles(folder, { 'repo.dump': dump });
  return bytesOf('tar', ['-cf', '-', 'repo.dump'], { cwd: folder });
}

test.each<[string, () => string | Buffer, RegExp]>([
  ['gzipped', () => gzipSync(dump), /compressed with gzip/],
  ['in bzip2', () => Buffer.from('BZh91AY&SY'), /compressed with bzip2/],
  ['in xz', () => Buffer.from('fd377a585a000004', 'hex'), /compressed with xz/],
  ['in zstd', () => Buffer.from('28b52ffd0458', 'hex'), /compressed with zstd/],
  ['zipped', () => Buffer.from('504b03040a00', 'hex'), /zip archive/],
  ['in a tar file', tar, /tar file/],
  ['with CRLF', () => dump.replaceAll('\n', '\r\n'), /line ends were changed to CRLF/],
  [
    'with CRLF further on',
    () => dump.replace(/Revision-number: 1.*/s, (rest) => rest.replaceAll('\n', '\r\n')),
    /CRLF/,
  ],
  ['with CR', () => dump.replaceAll('\n', '\r'), /line ends were changed to CR\b/],
  ['with a byte-order mark', () => `\ufeff${dump}`, /byte-order mark/],
  ['in UTF-16LE', () => utf16(`\ufeff${dump}`), /UTF-16/],
  ['in UTF-16BE', () => utf16(`\ufeff${dump}`).swap16(), /UTF-16/],
  ['in UTF-16 with no mark', () => utf16(dump), /UTF-16/],
  ['in UTF-32', () => utf16([...`\ufeff${dump}`].join('\0')), /UTF-32/],
  ['with progress messages', () => bytesOf('sh', ['-c', 'svnadmin dump "$0" 2>&1', source.path]), /progress messages/],
  ['that is empty', () => '', /it is empty/],
  ["that is a file's name", () => 'backup.dump', /'backup.dump'.*createReadStream/],
  ['that is a web page', () => '<!DOCTYPE html>\n<html>', /but with '<!DOCTYPE html>'/],
  ['with a negative length', () => dump.replace('V 5\nvalue', 'V -1\nvalue'), /negative length/],
  ['with an edited value', () => dump.replace('value', 'välue'), /malformed\n.*revision 1, path 'a.txt'/],
])('a dump %s is refused with the cause', async (_how, make, cause) => {
  const bytes = Buffer.from(make());
  for (const content of [bytes, Readable.from(Array.from(bytes.subarray(0, 1500), (byte) => Buffer.of(byte)))]) {
    expect(await failureOf(load(content))).toMatchObject({ name: 'SvnError', message: expect.stringMatching(cause) });
  }
  await expect(toArray(parseDump(bytes))).rejects.toThrow(cause);
});

test.each([
  ['One\rTwo', '--normalize-props', 'normalizeProps'],
  ['One\xe9Two', '--bypass-prop-validation', 'bypassPropValidation'],
])('for the message %j, load names its option where svnadmin names %s', async (message, theirs, ours) => {
  const input = Buffer.from(dump.replace('One\nTwo', message), 'latin1');
  expect(() => bytesOf('svnadmin', ['load', new BareRepo().path], { input })).toThrow(theirs);
  await expect(load(input)).rejects.toThrow(`option ${ours}`);
});

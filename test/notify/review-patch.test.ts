// What `svn patch` makes of svnreview's patch is compared with the sender's working copy.
import {
  cpSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { Client } from 'libsvn';
import { sendForReview } from 'libsvn/notify';
import { expect, test } from 'vitest';
import { runNode } from '../support/child';
import { parseMail, SVNREVIEW } from '../support/mail';
import { readFiles, Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { bytesOf, statusLines, svn, svnXml } from '../support/svn';

const ask = { to: 'ann@example.com', message: 'Please look', dryRun: true };

function apply(patch: Buffer, wc: string) {
  const file = join(tempDir(), 'changes.diff');
  writeFileSync(file, patch);
  return svn('patch', file, wc);
}

/** The paths below `root`, parents first, without following links. */
function pathsIn(root: string, below = ''): string[] {
  return readdirSync(join(root, below), { withFileTypes: true })
    .filter(({ name }) => name !== '.svn')
    .flatMap((entry) => {
      const path = join(below, entry.name);
      return entry.isDirectory() ? [path, ...pathsIn(root, path)] : [path];
    });
}

/** The tree that a commit of a working copy gives, as `svn` reads it back. The repository is then put back. */
function committedTree(box: Sandbox, wc: string) {
  const saved = join(tempDir(), 'repo');
  cpSync(box.repo, saved, { recursive: true });
  svn('commit', '-m', 'Change', wc);
  const tree = join(tempDir(), 'tree');
  svn('export', '--ignore-keywords', `${box.url}/trunk`, tree);
  const nodes = Object.fromEntries(
    pathsIn(tree).map((name) => {
      const path = join(tree, name);
      const stats = lstatSync(path);
      return [name, stats.isSymbolicLink() ? [readlinkSync(path)] : stats.isFile() && readFileSync(path, 'latin1')];
    }),
  );
  const { target = [] } = svnXml('proplist', '-Rv', `${box.url}/trunk`).properties;
  const props = Object.fromEntries(
    target.flatMap(({ path, property }) => property.map(({ name, text }) => [`${path} ${name}`, text])),
  );
  rmSync(box.repo, { recursive: true });
  cpSync(saved, box.repo, { recursive: true });
  return { nodes, props };
}

const NAMES = ['a', 'b', 'c.txt', 'naïve 日本', ' x ', 'q"\\#%', 'x b', '-- a', 'f (added)', '.hidden', '[1]&'];
const LINES = [
  'a',
  'a',
  'a',
  '',
  '',
  'b',
  '$Id$',
  '$Rev: 7 $',
  '-- x',
  '++ y',
  '\\ z',
  'Index: a',
  '@@ -1 +1 @@',
  'caf\xe9',
];
const LINKS = ['../a', tempDir(), 'no where', 'é'];
const VALUES = ['v', 'v\n', 'v\n\n', 'v\nw', 'v\r\nw\r\n', 'v\rw\r', '\n', '\xe9', '-- v', 'Added: p', '$Id$'];

/** Changes a working copy at random. What Subversion refuses is left undone. */
async function scramble(wc: string, { below, pick }: ReturnType<typeof seededRandom>, steps: number, isLast: boolean) {
  const client = new Client({ configDir: tempDir() });
  const where = (wanted: (stats: ReturnType<typeof lstatSync> & {}) => boolean) =>
    pathsIn(wc)
      .map((name) => join(wc, name))
      .filter((path) => wanted(lstatSync(path)));
  const any = () => pick(where(() => true));
  const file = () => pick(where((stats) => stats.isFile()));
  const folder = () => pick([wc, ...where((stats) => stats.isDirectory())]);
  const lines = (count: number, ends: string[]) => Array.from({ length: count }, () => pick(LINES) + pick(ends));
  const content = () => {
    const text = lines(pick([0, 1, 2, 5, 20]), pick([['\n'], ['\n'], ['\r\n'], ['\r'], ['\n', '\r\n']])).join('');
    const bytes = Buffer.from(pick([text, text, text.trimEnd()]), 'latin1');
    return pick([bytes, bytes, bytes, bytes, Buffer.from(`\ufeff${text}`, 'utf16le'), Buffer.from([0, ...bytes, 255])]);
  };
  const overwrite = (path: string, bytes: Buffer) => {
    rmSync(path);
    writeFileSync(path, bytes);
  };
  const link = (path: string) => {
    rmSync(path, { force: true });
    symlinkSync(pick(LINKS), path);
    return path;
  };
  const addFile = (path: string) => {
    writeFileSync(path, content());
    return client.add(path);
  };
  const makers = [
    addFile,
    addFile,
    (path: string) => client.add(link(path)),
    (path: string) => client.mkdir(path),
    (path: string) => client.copy(any(), path),
    (path: string) => client.move(any(), path),
  ];
  const create = (path = join(folder(), pick(NAMES))) =>
    lstatSync(path, { throwIfNoEntry: false }) ? undefined : pick(makers)(path);
  const hasEolStyle = async (path: string) => (await client.propget('svn:eol-style', path)) !== null;
  const edit = async (path = file()) => {
    const old = readFileSync(path, 'latin1').split(/(?<=\n)/);
    const end = /\r\n|\r|\n/.exec(old[0])?.[0] ?? '\n';
    for (let n = 1 + below(2); n > 0; n--)
      old.splice(pick([0, old.length, below(old.length)]), below(2), ...lines(below(3), [end]));
    overwrite(path, Buffer.from(old.join(''), 'latin1'));
  };
  const changes = [
    ...[create, create, create, create, edit, edit, edit],
    async (path = file()) => (await hasEolStyle(path)) || overwrite(path, content()),
    () => client.remove(any(), { force: true }),
    (path = any()) => client.remove(path, { force: true }).then(() => create(path)),
    () => link(pick(where((stats) => stats.isSymbolicLink()))),
    () =>
      client.propset(
        pick(['p', 'q:r']),
        Buffer.from(pick([...VALUES, ...(isLast ? [''] : [])]), 'latin1'),
        pick([wc, any(), any()]),
      ),
    () => client.propset('svn:mergeinfo', pick(['/b:1', '/b:1\n/c:1']), folder()),
    () => client.propset('svn:eol-style', pick(['native', 'CRLF', 'CR']), file()),
    () => client.propset('svn:keywords', pick(['Id', 'Rev', 'Id Rev']), file()),
    () => client.propset(pick(['svn:executable', 'svn:needs-lock']), '*', file()),
    async (path = any()) => {
      const names = Object.keys(await client.proplist(path)).filter((name) => name !== 'svn:special');
      await client.propdel(pick(names), path);
    },
  ];
  for (let step = 0; step < steps; step++) {
    try {
      await (step < steps / 3 && !isLast ? create : pick(changes))();
    } catch {
      // Such as a move into itself, or an edit where there is no file.
    }
  }
  await client.close();
}

const seeds = Array.from(
  { length: Number(process.env.FUZZ_ROUNDS ?? 4) },
  (_, i) => Number(process.env.FUZZ_SEED ?? 1) + i,
);

test.each(seeds)("the patch gives the sender's tree, with seed %i", async (seed) => {
  const random = seededRandom(seed);
  const box = new Sandbox({ 'trunk/a': 'a\n' });
  const wc = box.checkout('trunk');
  await scramble(wc, random, 90, false);
  svn('commit', '-m', 'Base', wc);
  rmSync(wc, { recursive: true });
  svn('checkout', `${box.url}/trunk`, wc);
  const other = box.checkout('trunk');
  await scramble(wc, random, 50, true);

  const { mail, warnings } = await sendForReview(wc, ask);
  const patch = (await parseMail(mail.raw)).attachments[0].content;
  expect(warnings).toEqual([]);
  expect(apply(patch, other)).not.toMatch(/^(Skipped|.?[CG] )|fuzz/m);
  expect(statusLines(other).filter((line) => /^[?!~]/.test(line))).toEqual([]);
  expect(committedTree(box, other)).toEqual(committedTree(box, wc));
});

/** A working copy of trunk with some files, and another for the reviewer. */
function pair(files: Record<string, string | Buffer>, prepare = (_trunk: string) => {}) {
  const box = new Sandbox(Object.fromEntries(Object.entries(files).map(([name, text]) => [`trunk/${name}`, text])));
  prepare(box.path('trunk'));
  box.commit();
  const [wc, other] = [box.checkout('trunk'), box.checkout('trunk')];
  const run = (...args: string[]) => bytesOf('svn', args, { cwd: wc });
  return { box, wc, other, run };
}

async function review(paths: string | string[], options = {}) {
  const { mail, warnings } = await sendForReview(paths, { ...ask, ...options });
  return { patch: mail.attachments[0].content, text: mail.text ?? '', warnings };
}

test('empty files and directories are added, kept and deleted', async () => {
  const files = { 'only/f': 'f\n', 'gone/f': 'f\n', empty: '', emptied: 'e\n', filled: '' };
  const { box, wc, other, run } = pair(files, (trunk) => svn('mkdir', `${trunk}/gone/void`, `${trunk}/void`));
  writeFiles(wc, { 'pkg/__init__.py': '', emptied: '', filled: 'f\n' });
  run('add', 'pkg');
  run('mkdir', '--parents', 'new/deep');
  run('propset', 'svn:ignore', '*', 'new/deep');
  run('rm', 'only/f', 'gone', 'empty', 'void');
  apply((await review(wc)).patch, other);
  expect(statusLines(other)).toEqual(statusLines(wc));
  expect(committedTree(box, other)).toEqual(committedTree(box, wc));
});

test('lines that repeat are not taken for a hunk that is already applied', async () => {
  const { wc, other } = pair({ blank: 'a\n', same: `x\ny\nz\n1\n2\n3\n4\n5\n${'a\n'.repeat(9)}` });
  writeFiles(wc, { blank: 'a\n\n', same: `1\n2\n3\n4\n5\n${'a\n'.repeat(10)}` });
  apply((await review(wc)).patch, other);
  expect(readFiles(other)).toEqual(readFiles(wc));
});

test('a conflicted copy, and a file inside a copy, are whole', async () => {
  const { box, wc, other, run } = pair({ 'dir/f': '1\n', 'dir/g': 'g\n' });
  box.commit({ 'trunk/dir/f': '2\n' });
  run('cp', 'dir', 'copy');
  run('cp', 'dir/f', 'f');
  writeFiles(wc, { f: 'mine\n', 'copy/g': 'edited\n' });
  run('merge', '--ignore-ancestry', '--accept', 'postpone', '-c', String(box.youngest()), '^/trunk/dir/f', 'f');
  apply((await review([join(wc, 'f'), join(wc, 'copy/g')])).patch, other);
  expect(readFiles(other)).toMatchObject({ f: readFiles(wc).f, 'copy/g': 'edited\n' });
  expect(readFiles(other).f).toContain('<<<<<<<');
});

test("a deletion spares the reviewer's own work", async () => {
  const { wc, other, run } = pair({ 'dir/text': 't\n', 'dir/data': '\0d' });
  run('rm', 'dir');
  const mine = { 'dir/text': 'mine\n', 'dir/data': '\0mine', 'dir/notes': 'n\n' };
  writeFiles(other, mine);
  apply((await review(wc)).patch, other);
  expect(readFiles(other)).toMatchObject(mine);
});

test('externals are left out, unless a path in one is named', async () => {
  const externals = '^/trunk/lib/l.txt file.txt\n^/trunk/lib ext\n';
  const { wc } = pair({ a: 'a\n', 'lib/l.txt': 'l\n', z: 'z\n' }, (trunk) => {
    svn('propset', 'svn:externals', externals, trunk);
  });
  writeFiles(wc, { a: 'A\r', 'file.txt': 'private\n', 'ext/l.txt': 'shared\n', z: 'Z\n' });
  svn('propset', 'p', 'private', join(wc, 'file.txt'));
  const { text, patch } = await review(wc);
  expect(`${text}${patch}`).not.toMatch(/private|shared|file\.txt/);
  expect(text).toContain('+Z\n');

  const named = await review([wc, join(wc, 'file.txt'), join(wc, 'ext/l.txt')]);
  expect(named.text).toContain('+shared\n');
  expect(named.text).not.toContain('private');
  expect(named.warnings).toEqual([expect.stringMatching(/'ext' is a working copy of its own/)]);
});

test("the user's configuration does not change the patch", async () => {
  const { wc, other } = pair({ a: 'a b\n' });
  writeFiles(wc, { a: 'a  b\n' });
  const home = tempDir();
  writeFiles(home, { '.subversion/config': '[helpers]\ndiff-cmd = false\ndiff-extensions = -w\n' });
  const { stdout } = await runNode([SVNREVIEW, wc, '-t', ask.to, '-m', 'm', '--dry-run'], { env: { HOME: home } });
  apply((await parseMail(stdout)).attachments[0].content, other);
  expect(readFiles(other)).toEqual(readFiles(wc));
});

test('the sender and the reviewers are told what the patch cannot carry, and the rest applies', async () => {
  const files = { big: 'b\n', lost: 'l\n', props: 'p\n', small: 's\n', 'swapped/f': 'f\n' };
  const { wc, other, run } = pair(files, (trunk) => svn('propset', 'blank', '', `${trunk}/props`));
  run('propdel', 'blank', 'props');
  writeFiles(wc, { icon: '\0' });
  run('propset', 'icon', '-F', 'icon', 'props');
  run('rm', 'swapped');
  writeFiles(wc, { big: 'line\n'.repeat(500), small: 'S\n', 'swapped/f': 'F\n' });
  run('add', 'swapped');
  rmSync(join(wc, 'lost'));
  const args = [...Object.keys(files), '-t', ask.to, '-m', 'm', '-e', '1000', '--dry-run'];
  const { code, stdout, stderr } = await runNode([SVNREVIEW, ...args], { cwd: wc });
  const warnings = [
    "'lost' is missing, but not deleted with svn",
    "'big' would make the patch longer than 1000 bytes",
    "'swapped/f' is in a replaced directory, which must be sent whole",
    "'props' has a change to the property blank, whose value was empty",
    "'props' has a change to the property icon, whose value is binary",
  ].map((warning) => `Not in changes.diff: ${warning}\n`);
  expect([code, stderr]).toEqual([0, warnings.map((warning) => `svnreview: ${warning}`).join('')]);
  const mail = await parseMail(stdout);
  expect(mail.text).toContain(warnings.map((warning) => `Warning:  ${warning}`).join(''));
  apply(mail.attachments[0].content, other);
  expect(readFiles(other)).toEqual({ ...files, small: 'S\n' });
});

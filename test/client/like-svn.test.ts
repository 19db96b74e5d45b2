// What the svn command does around libsvn: its settings, its defaults and its checks.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'libsvn';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failureOf } from '../support/async';
import { makeCertificates } from '../support/certificates';
import { readFiles, Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { alice, startApache } from '../support/servers';
import { statusLines, svn, svnlook, svnmucc, svnOutcome } from '../support/svn';

const client = new Client();

function configured(config: string) {
  const configDir = tempDir();
  writeFiles(configDir, { config });
  return { configDir, client: new Client({ configDir }), flags: ['--config-dir', configDir] };
}

describe('the configuration', () => {
  test('is the default one if its folder cannot be read, but must be valid if it can', async () => {
    const box = new Sandbox({ a: 'a\n' });
    const closed = join(tempDir(), 'closed');
    mkdirSync(closed, { mode: 0 });
    onTestFinished(() => chmodSync(closed, 0o700));
    for (const configDir of [join(closed, 'config'), box.path('a'), box.path('a/b')]) {
      const expected = svn('--config-dir', configDir, 'cat', `${box.url}/a`);
      expect(await new Client({ configDir }).cat(`${box.url}/a`, { encoding: 'utf8' })).toBe(expected);
    }
    const broken = configured('no section\n');
    expect(svnOutcome(...broken.flags, 'cat', `${box.url}/a`).output).toContain('E200002');
    expect((await failureOf(broken.client.cat(`${box.url}/a`))).errno).toBe(200002);
  });

  test('has a mime-types-file that only add and import read', async () => {
    const box = new Sandbox({ a: 'a\n' });
    const types = join(box.dir, 'types');
    const { client, flags } = configured(`[miscellany]\nmime-types-file = ${types}\n`);
    box.write({ 'ours.foo': 'x', 'theirs.foo': 'x' });
    expect(await client.status(box.wc)).toHaveLength(2);
    expect(svnOutcome(...flags, 'add', box.path('theirs.foo')).status).toBe(1);
    await expect(client.add(box.path('ours.foo'))).rejects.toThrow(types);

    writeFiles(box.dir, { types: 'text/x-foo foo\n' });
    svn(...flags, 'add', box.path('theirs.foo'));
    await client.add(box.path('ours.foo'));
    await client.import(box.path('ours.foo'), `${box.url}/imported.foo`, 'm');
    const typeOf = (target: string) => svn('propget', 'svn:mime-type', target);
    expect([box.path('ours.foo'), `${box.url}/imported.foo`].map(typeOf)).toEqual(
      Array(2).fill(typeOf(box.path('theirs.foo'))),
    );
  });

  test('has diff-ignore-content-type, which the option overrides', async () => {
    const box = new Sandbox({ a: '\0a\n' });
    box.write({ a: '\0b\n' });
    const { client, flags } = configured('[miscellany]\ndiff-ignore-content-type = yes\n');
    expect(await client.diff(box.wc, { encoding: 'utf8' })).toBe(svn(...flags, 'diff', box.wc));
    expect(await client.diff(box.wc, { encoding: 'utf8', ignoreContentType: false })).toBe(svn('diff', box.wc));
  });

  test('has no-unlock, which the option overrides', async () => {
    const box = new Sandbox({ ours: '', theirs: '', freed: '' });
    const { client, flags } = configured('[miscellany]\nno-unlock = yes\n');
    svn('lock', ...['ours', 'theirs', 'freed'].map((name) => box.path(name)));
    box.write({ ours: 'x', theirs: 'x', freed: 'x' });
    svn(...flags, 'commit', '-m', 'm', box.path('theirs'));
    await client.checkin(box.path('ours'), 'm');
    await client.checkin(box.path('freed'), 'm', { keepLocks: false });
    expect(statusLines(box.wc)).toEqual(['     K  ours', '     K  theirs']);
  });

  test.each(['yes', 'no'])('has store-auth-creds = %s', async (value) => {
    const box = new Sandbox({ a: 'a\n' });
    const server = await startApache({ tls: makeCertificates() });
    onTestFinished(server.stop);
    const [ours, theirs] = [1, 2].map(() => configured(`[auth]\nstore-auth-creds = ${value}\n`));
    const url = server.urlOf(box.repo);
    const login = ['--username', alice.username, '--password', alice.password];
    svnOutcome(
      { input: value === 'yes' ? 'p\n' : 't\n' },
      '--force-interactive',
      ...theirs.flags,
      ...login,
      'info',
      url,
    );
    await new Client({ ...alice, configDir: ours.configDir, sslServerTrust: () => 'permanent' }).info(url);
    const [saved, expected] = [ours, theirs].map(({ configDir }) =>
      readdirSync(join(configDir, 'auth/svn.ssl.server')),
    );
    expect([saved, saved.length]).toEqual([expected, value === 'yes' ? 1 : 0]);
  });
});

describe('an administrative directory', () => {
  test('is skipped among other targets', async () => {
    const box = new Sandbox({ a: 'a\n', b: 'b\n' });
    const [ours, theirs] = [box.checkout(), box.checkout()];
    const skipped: unknown[] = [];
    const onNotify = ({ action, path }) => action === 'skip' && skipped.push(path);
    await client.remove([join(ours, '.svn'), join(ours, 'a')], { onNotify });
    svn('remove', join(theirs, '.svn'), join(theirs, 'a'));
    expect([statusLines(ours), skipped]).toEqual([statusLines(theirs), [join(ours, '.svn')]]);
    await client.checkin([join(ours, '.svn/'), join(ours, 'a')], 'm');
    expect(svnlook('changed', box.repo)).toBe('D   a\n');
  });

  test('and what is in it are changed by no call', async () => {
    const box = new Sandbox({ a: 'a\n', 'wc.db': 'not a database\n' });
    const adm = box.path('.svn');
    const before = readFileSync(join(adm, 'wc.db'));
    for (const call of [
      () => client.remove(adm, { force: true }),
      () => client.remove(join(adm, 'pristine'), { force: true }),
      () => client.move(adm, box.path('b')),
      () => client.move(box.path('a'), adm),
      () => client.copy(`${box.url}/a`, join(adm, 'tmp')),
      () => client.mkdir(join(adm, 'new')),
      () => client.export(box.url, adm, { force: true }),
      () => client.export(`${box.url}/a`, join(adm, 'wc.db'), { force: true }),
      () => client.checkout(box.url, adm, { allowUnverObstructions: true }),
      () => client.import(adm, `${box.url}/new`, 'm'),
      () => client.vacuum(adm, { removeUnversionedItems: true, removeIgnoredItems: true }),
    ]) {
      expect([String(call), (await failureOf(call())).code]).toEqual([
        String(call),
        'SVN_ERR_RESERVED_FILENAME_SPECIFIED',
      ]);
    }
    expect(readFileSync(join(adm, 'wc.db')).equals(before)).toBe(true);
    expect([statusLines(box.wc), existsSync(join(adm, 'pristine'))]).toEqual([[], true]);
  });
});

describe('defaults', () => {
  test('log starts at HEAD where the node has a place there, and else where svn does', async () => {
    const box = new Sandbox({ kept: '', moved: '', deleted: '', replaced: '', 'dir/a': '' });
    const mucc = (...words: string[]) => svnmucc('-U', box.url, '-m', 'm', ...words);
    mucc('mv', 'moved', 'elsewhere', 'rm', 'deleted', 'rm', 'replaced', 'mkdir', 'replaced');
    mucc('propset', 'p', 'v', 'kept', 'propset', 'p', 'v', 'dir/a');
    svn('copy', box.path('kept'), box.path('copy'));
    svn('move', box.path('dir'), box.path('renamed'));
    const ours = async (name: string, options = {}) =>
      (await client.log(box.path(name), options)).map(({ revision }) => `r${revision}`);
    const theirs = (name: string, ...flags: string[]) => svn('log', '-q', box.path(name), ...flags).match(/^r\d+/gm);
    for (const name of ['moved', 'deleted', 'replaced', 'copy', 'renamed', 'renamed/a']) {
      expect([name, await ours(name)]).toEqual([name, theirs(name)]);
      expect(await ours(name, { revisionEnd: 2 })).toEqual([]);
    }
    expect(await ours('kept')).toEqual(theirs('kept', '-r', 'HEAD:0'));
    await expect(ours('moved', { revisionStart: 'HEAD' })).rejects.toMatchObject({ notFound: true });
  });

  test('diff keeps to the depth of a sparse working copy', async () => {
    const box = new Sandbox({ a: 'a\n', 'dir/b': 'b\n' });
    box.commit({ a: 'A\n', 'dir/b': 'B\n' });
    const wc = box.checkout('', '--depth', 'files');
    expect(await client.diff(wc, { revision1: 1, encoding: 'utf8' })).toBe(svn('diff', '-r1', wc));
  });

  test("mergeinfo takes a working copy's source at HEAD", async () => {
    const box = new Sandbox({ 'trunk/a': 'a\n' });
    svn('copy', '-m', 'm', `${box.url}/trunk`, `${box.url}/branch`);
    svn('update', box.wc);
    svn('mkdir', '-m', 'm', `${box.url}/trunk/later`);
    const paths = [box.path('trunk'), box.path('branch')] as const;
    expect(svn('mergeinfo', '--show-revs', 'eligible', ...paths)).toBe('r3\n');
    expect(await client.mergeinfo(...paths, { show: 'eligible' })).toEqual([3]);
  });

  test('list folds its patterns as svn does', async () => {
    const names = [
      'Straße.txt',
      'STRASSE.c',
      'ΟΔΟΣ',
      'οδός.md',
      'İstanbul',
      'ılık',
      'ﬁle',
      'Ǆ',
      '한글',
      'がぎ',
      'e\u0301',
    ];
    const box = new Sandbox(Object.fromEntries(names.map((name) => [name, ''])));
    for (const pattern of [...names, '*SS*', '*ς*', 'ẞ*', 'FI*', 'i*', 'É']) {
      const expected = svn('list', '--search', pattern, box.url).split('\n').filter(Boolean);
      for (const connectionPool of [true, false]) {
        const entries = await new Client({ connectionPool }).list(box.url, { patterns: [pattern] });
        expect([pattern, entries.map(({ path }) => path)]).toEqual([pattern, expected]);
      }
    }
  });
});

describe('checkinRemote checks a property as svnmucc does', () => {
  const PNG = Buffer.from('89504e470d0a1a0a00', 'hex');
  const eol = (path: string) => ['propset', 'svn:eol-style', 'native', path];
  test.each([
    [eol('marked')],
    [eol('mixed')],
    [eol('text')],
    [['cp', '1', 'marked', 'copy', ...eol('copy')]],
    [['put', 'mixed', 'new', ...eol('new')]],
    [['put', 'lastCr', 'text', ...eol('text')]],
    [['put', 'text', 'mixed', ...eol('mixed')]],
    [['propset', 'svn:mime-type', 'image/png', 'text', ...eol('text')]],
    [['propset', 'svn:mime-type', 'text/plain', 'marked', 'put', 'text', 'marked', ...eol('marked')]],
    [['propset', 'svn:log', 'x', 'text']],
  ])('%j', async (words) => {
    const files = { marked: PNG, mixed: 'a\r\nb\n', text: 'a\nb\n', lastCr: 'a\nb\r' };
    const [ours, theirs] = [new Sandbox(files), new Sandbox(files)];
    const actions = [];
    for (const rest = [...words]; rest.length > 0; ) {
      const op = rest.shift();
      const [a, b, c] = rest.splice(0, op === 'put' ? 2 : 3);
      if (op === 'put') actions.push({ op, content: files[a], path: b });
      else actions.push(op === 'cp' ? { op: 'copy', from: b, path: c } : { op, name: a, value: b, path: c });
    }
    let refusal: string | undefined;
    try {
      svnmucc(
        '-U',
        theirs.url,
        '-m',
        'm',
        ...words.map((word, i) => (words[i - 1] === 'put' ? theirs.path(word) : word)),
      );
    } catch (error) {
      refusal = /E(\d{6})/.exec(error.stderr)?.[1];
    }
    const ourRefusal = await client.checkinRemote(ours.url, actions, 'm').then(
      () => undefined,
      (error) => String(error.errno),
    );
    expect(ourRefusal).toBe(refusal);
    expect(readFiles(ours.checkout())).toEqual(readFiles(theirs.checkout()));
  });
});

test('svn:date takes a Date or any ISO time, and keeps its milliseconds', async () => {
  const box = new Sandbox({ a: '' });
  box.hook('pre-revprop-change', 'true');
  const session = await client.openSession(box.url);
  for (const [given, stored] of [
    [new Date('2020-01-02T03:04:05.078Z'), '2020-01-02T03:04:05.078000Z'],
    ['2020-01-02T03:04:05.678Z', '2020-01-02T03:04:05.678000Z'],
    ['2020-01-02T00:04:05+01:00', '2020-01-01T23:04:05.000000Z'],
    ['2020-01-02T03:04:05.123456789Z', '2020-01-02T03:04:05.123456Z'],
    [new Date(0), '1970-01-01T00:00:00.000000Z'],
  ] as const) {
    await client.revpropset('svn:date', given, box.url, { revision: 0 });
    await session.changeRevProp(1, 'svn:date', given);
    for (const revision of ['-r0', '-r1'])
      expect(svnlook('propget', '--revprop', box.repo, revision, 'svn:date')).toBe(stored);
    const dates = [(await client.log(box.url))[0], (await session.getLog())[0]].map(({ date }) => date);
    expect(dates).toEqual([new Date(stored), new Date(stored)]);
  }
  await expect(client.revpropset('svn:date', new Date(-1), box.url)).rejects.toThrow('from 1970');
  await expect(client.revpropset('svn:log', new Date(), box.url)).rejects.toThrow('value must be a string');
});

test('a wrong revision or URL is called by the name that the caller gave it', async () => {
  const { url, wc } = new Sandbox({ a: '' });
  const bad = '{soon}';
  for (const [name, call] of Object.entries({
    'options.revisionStart': () => client.log(url, { revisionStart: bad }),
    'options.revisionEnd': () => client.log(wc, { revisionEnd: '1:3' }),
    'options.pegRevision': () => client.log(url, { pegRevision: bad }),
    'options.ranges[1].end': () =>
      client.merge(url, wc, {
        ranges: [
          { start: 0, end: 1 },
          { start: 0, end: bad },
        ],
      }),
    'options.range.start': () => client.mergeinfo(url, wc, { range: { start: bad, end: 1 } }),
    'sources.revision': () => client.copy({ target: url, revision: bad }, join(wc, 'b')),
    sources: () => client.copy(`${url}/../x`, join(wc, 'b')),
    'revisions[0]': async () => (await client.openSession(url)).getLocations('', 1, ['BASE']),
  })) {
    const error = await failureOf(call());
    expect([error.name, error.message.split(' ')[0]]).toEqual(['TypeError', name]);
  }
});

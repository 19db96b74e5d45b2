// Arguments for the fuzzer: plausible ones by type and name, which get a call past its checks, and wrong ones.
// Every path stays inside the fuzzer's folder, and no URL has a host.
import { Readable, Writable } from 'node:stream';

const fail = () => {
  throw new Error('Thrown on purpose');
};

/** Makers of wrong things, for any position. */
export const wrongThings = ({ url, wc }) => [
  ...[
    undefined,
    null,
    true,
    0,
    -1,
    1.5,
    2 ** 31 - 1,
    2 ** 53,
    Number.NaN,
    Number.POSITIVE_INFINITY,
    10n,
    Symbol('wrong'),
  ],
  ...[
    '',
    '.',
    '..',
    'a/../..',
    'a\0b',
    '\uD800',
    '\n',
    '%',
    '-',
    ' ',
    '@',
    'r-1',
    '{',
    '9'.repeat(30),
    'x'.repeat(5000),
    'd/'.repeat(3000),
    'd/'.repeat(60),
    'x'.repeat(100_000),
  ],
  ...[
    url,
    `${url}/`,
    `${url}/..`,
    `${url}/%zz%`,
    `${url}/%00`,
    `${url}/%2F%2e%2E`,
    `${url}/%FF`,
    `${url}/\n`,
    `${url}/${'d/'.repeat(3000)}`,
  ],
  ...[
    'file://',
    'file:///',
    '://',
    'odd://',
    'file://:/',
    'file:/x',
    wc,
    `${wc}/.svn`,
    `${wc}/.svn/wc.db`,
    `${wc}/trunk/a.txt/below`,
  ],
  ...[[], [''], [[]], [null], [url, wc], [wc, wc], [url, url], {}, Object.create(null), Buffer.from([0xff, 0])],
  ...[
    new Date(Number.NaN),
    new Date(8.64e15),
    new Date(-8.64e15),
    new URL('mailto:a@example.com'),
    new Map(),
    fail,
    async () => fail(),
  ],
  Object.defineProperty({}, 'signal', { enumerable: true, get: fail }),
  Object.defineProperty([], 0, { get: fail }),
  { toString: fail, [Symbol.asyncIterator]: fail, [Symbol.iterator]: fail },
  new Proxy({}, { get: fail, ownKeys: fail, getPrototypeOf: fail }),
];

export const AUTHZ = '[groups]\ng = text, p\n[/]\n* = r\n[p:/trunk]\n@g = rw\n[:glob:/**/*.txt]\n~text =\n';

const DUMP = `SVN-fs-dump-format-version: 3\n\nUUID: x\n\nRevision-number: 1\n\nNode-path: new\nNode-kind: file\nNode-action: add\nProp-content-length: 16\nText-content-length: 2\n\nD 1\np\nPROPS-END\na\n`;

function stringsFor(name, { url, wc, repo, txn }, owner) {
  const inside = ['', 'trunk', 'trunk/a.txt', 'trunk/dir', 'trunk/dir/b.txt', 'branch', 'new', 'trunk/new', 'new/deep'];
  const urls = inside.map((path) => `${url}/${path}`);
  const paths = [...inside.map((path) => `${wc}/${path}`), `${wc}/trunk/added.txt`, `${wc}/stray.txt`, 'fresh'];
  const isClient = owner === 'Client' || name === 'sendForReview';
  const byName = [
    [
      /^(patchFile|patch)$/,
      ['change.patch', '--- a\n+++ a\n@@ -1 +1 @@\n-a\n+b\n', '--- \n+++ /\n@@ -0,9 +99999999999 @@\n+'],
    ],
    [
      owner === 'Authz' ? /^(text|groups)$/ : /^$/,
      [AUTHZ, '[/]\n* = rw', '[groups]\na = @a', '[:glob:/[]\n&x = r', '['],
    ],
    [owner === 'Authz' ? /file$/i : /^$/, [`${repo}/conf/authz`, `${url}/trunk/a.txt`, url, 'change.patch', 'fresh']],
    [owner ? /^readable$/ : /^content$/, [DUMP, DUMP.slice(0, -1), DUMP.replace('Revision-number: 1', 'UUID: y')]],
    [
      owner ? /^$/ : /^(a|b|mine|theirs|from|what|mergeinfo)$/,
      ['', '/trunk:1-2', '/trunk:2*,4\n/b:1-2147483647', '/trunk:1-3*', 'a\nb\r\nc'],
    ],
    [/^(in|ex)clude$/, [...inside, '*', '[', '*.txt']],
    [/^reposPath$|^destination$|^scriptPath$/, [repo, 'fresh', 'change.patch']],
    [/rev|^(start|end)$/i, ['HEAD', 'BASE', 'PREV', 'COMMITTED', 'WORKING', 'r1', '2', '{2000-01-01}', '{2999-01-01}']],
    [/url$|^base$/i, urls],
    [/^(target|source|dest)/, owner === 'Client' ? [...urls, ...paths, '^/', '^/trunk'] : inside],
    [
      /path|^from$|Dir$|File$/i,
      isClient
        ? [...paths, ...inside.slice(0, 3)]
        : [...inside, ...(owner === 'Repository' || !owner ? [repo, wc] : [])],
    ],
    [/^(diff|merge)Options$/, ['-w', '-U', '0', '-U-1', '-U99999999999', '--bad', '-p']],
    [/^to$/, ['dev@example.com']],
    [
      /^name$/,
      [
        txn,
        '1',
        'p',
        'svn:log',
        'svn:date',
        'svn:mergeinfo',
        'svn:externals',
        'svn:eol-style',
        'svn:special',
        'svn:entry:x',
        'svn:wc:x',
      ],
    ],
  ];
  return (
    byName.find(([pattern]) => pattern.test(name))?.[1] ?? [
      'text',
      'é\r\n',
      'native',
      '/trunk:1-2',
      '^/trunk ext',
      'utf8',
      '*',
      'p',
    ]
  );
}

/** Options that could reach beyond the folder. */
const UNSAFE = /^(smtp|sendmail|openTunnel)/;

/** Makes a plausible value of a shape. `exercise(ownerName, object)` fuzzes what a callback is handed. */
export function valueMaker(random, fixture, owner, exercise) {
  const several = (make) => Array.from({ length: random.pick([0, 1, 1, 1, 2, 3]) }, make);
  const instances = {
    URL: () => new URL(`${fixture.url}/trunk`),
    Date: () => new Date(random.pick([0, Date.now()])),
    RegExp: () => /trunk/,
    AbortSignal: () => (random.below(4) ? new AbortController().signal : AbortSignal.timeout(random.below(3))),
    Writable: () => new Writable({ write: (_, __, done) => done() }),
    WritableStream: () => instances.Writable(),
    Root: () => fixture.repository.revisionRoot(1),
  };
  const makers = {
    union: ({ of }, name) => make(random.pick(of), name),
    literal: ({ value }) => value,
    string: (_, name) => random.pick(stringsFor(name, fixture, owner)),
    number: () => random.pick([0, 1, 1, 2, 2, 3, 99]),
    unknown: () => undefined,
    instance: ({ name }) =>
      instances[name]?.() ?? Buffer.from(random.pick(['', 'bytes\n', 'SVN\0\0\0\x01\x01\x01\x81a'])),
    array: ({ of }, name) => several(() => make(of, name)),
    tuple: ({ of }, name) => of.map((part) => make(part, name)),
    stream: ({ of }, name) => Readable.from(several(() => make(of, name) ?? '')),
    record: ({ of }, name) =>
      Object.fromEntries(
        several(() => [
          random.pick(stringsFor(/props/i.test(name) ? 'name' : 'path', fixture, '-')),
          make(of, 'value'),
        ]),
      ),
    object({ members }) {
      const chosen = members.filter(
        ({ name, optional }) => !UNSAFE.test(name) && (!optional || random.below(members.length) < 3),
      );
      return Object.fromEntries(chosen.map(({ name, shape }) => [name, make(shape, name)]));
    },
    function:
      ({ receives, returns }, name) =>
      async (...args) => {
        for (const [i, type] of receives.entries()) await exercise(type, args[i]);
        return random.below(20) ? make(returns, name) : random.pick(wrongThings(fixture));
      },
  };
  const make = (shape, name) => (shape ? makers[shape.type](shape, name) : undefined);
  return make;
}

/** `value` with one part of it, at any depth, replaced by `wrong`. */
export function spoiled(value, wrong, random) {
  const isPlain = Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype);
  const keys = isPlain ? Object.keys(value) : [];
  if (keys.length === 0) return wrong;
  const key = random.pick(keys);
  return Object.assign(value, { [key]: spoiled(value[key], wrong, random) });
}

// The one place that knows the addon's sources and where libsvn is. Prints one setting for a build file.
const { execFileSync } = require('node:child_process');
const { existsSync, readdirSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const { installAdvice } = require('./system-packages.js');

// There are two addons on one core, because loading the network libraries would add a fifth to a hook's start-up.
// The libraries are not from `pkg-config --libs`, which names some that Debian's libsvn-dev does not install.
const REPOS_LIBRARIES = ['repos', 'fs', 'diff', 'delta', 'subr'];
const PARTS = {
  core: { sources: /^(core|bridge)\// },
  client: { sources: /^(addon|client|connection|ra)\b/, libraries: ['client', 'wc', 'ra', ...REPOS_LIBRARIES] },
  repos: { sources: /^(addon|repos)\b/, libraries: REPOS_LIBRARIES },
};
/** For our own code, with whichever Subversion. */
const ADDON_FLAGS = [
  ...['-O2', '-Wall', '-Wextra', '-fvisibility=hidden'],
  ...['-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
];
const USUAL_PREFIXES = ['/usr', '/usr/local', '/opt/homebrew'];

function svnPrefix() {
  const candidates = process.env.LIBSVN_PREFIX ? [process.env.LIBSVN_PREFIX] : USUAL_PREFIXES;
  return candidates.find((prefix) => existsSync(join(prefix, 'include/subversion-1/svn_client.h')));
}

/** Asks APR's or APR-util's config script, which Homebrew keeps off the PATH. */
function aprConfig(script, ...args) {
  const folders = [svnPrefix(), ...USUAL_PREFIXES].flatMap((prefix) =>
    ['bin', 'opt/apr/bin', 'opt/apr-util/bin'].map((folder) => join(prefix, folder)),
  );
  const found = folders.map((folder) => join(folder, script)).find((path) => existsSync(path));
  return execFileSync(found ?? script, args, { encoding: 'utf8' })
    .trim()
    .split(/\s+/);
}

/** This Node's own folder, if it came with headers. They spare the build tools a download. */
function nodeFolder() {
  const prefix = dirname(dirname(process.execPath));
  return existsSync(join(prefix, 'include/node/common.gypi')) ? prefix : undefined;
}

/** The same, as options of node-gyp. */
const nodeHeaders = () => (nodeFolder() ? [`--nodedir=${nodeFolder()}`] : []);

const settings = {
  sources: (part) =>
    readdirSync(join(__dirname, '../../native'), { recursive: true })
      .filter((file) => file.endsWith('.cc') && PARTS[part].sources.test(file))
      .sort()
      .map((file) => `native/${file}`),

  cflags: () => {
    const includes = new Set([
      join(svnPrefix(), 'include/subversion-1'),
      ...aprConfig('apr-1-config', '--includedir'),
      ...aprConfig('apu-1-config', '--includedir'),
      // From a build folder, since gyp cannot pass on a space in the project's path.
      relative(join(__dirname, '../../build'), dirname(require.resolve('node-addon-api/package.json'))),
    ]);
    return [
      ...ADDON_FLAGS,
      ...aprConfig('apr-1-config', '--cppflags'),
      ...[...includes].map((folder) => `-isystem${folder}`),
    ];
  },

  libraries: (part) => {
    const folder = join(svnPrefix(), 'lib');
    return [
      ...(svnPrefix() === '/usr' ? [] : [`-L${folder}`, `-Wl,-rpath,${folder}`]),
      ...PARTS[part].libraries.map((name) => `-lsvn_${name}-1`),
      ...aprConfig('apr-1-config', '--link-ld'),
    ];
  },
};

if (require.main === module) {
  if (!svnPrefix()) {
    console.error(`libsvn: Subversion's headers were not found. Install them:\n${installAdvice([])}`);
    process.exit(1);
  }
  const quoted = (word) => (/\s/.test(word) ? `"${word}"` : word);
  console.log(settings[process.argv[2]](process.argv[3]).map(quoted).join(' '));
}

module.exports = { ADDON_FLAGS, nodeFolder, nodeHeaders, svnPrefix };

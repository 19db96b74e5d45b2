// The one place that knows the addon's sources and where libsvn is. Prints one setting for a build file.
const { execFileSync } = require('node:child_process');
const { existsSync, readdirSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { installAdvice } = require('./system-packages.js');

// Not `pkg-config --libs`: it names libraries that Debian's libsvn-dev does not install.
const SVN_LIBRARIES = ['client', 'wc', 'ra', 'repos', 'fs', 'diff', 'delta', 'subr'];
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

const settings = {
  sources: () =>
    readdirSync(join(__dirname, '../native'), { recursive: true })
      .filter((file) => file.endsWith('.cc'))
      .sort()
      .map((file) => `native/${file}`),

  cflags: () => {
    const includes = new Set([
      join(svnPrefix(), 'include/subversion-1'),
      ...aprConfig('apr-1-config', '--includedir'),
      ...aprConfig('apu-1-config', '--includedir'),
      dirname(require.resolve('node-addon-api/package.json')),
    ]);
    return [
      ...['-O2', '-Wall', '-Wextra', '-fvisibility=hidden'],
      ...aprConfig('apr-1-config', '--cppflags'),
      ...[...includes].map((folder) => `-isystem${folder}`),
    ];
  },

  libraries: () => {
    const folder = join(svnPrefix(), 'lib');
    return [
      ...(svnPrefix() === '/usr' ? [] : [`-L${folder}`, `-Wl,-rpath,${folder}`]),
      ...SVN_LIBRARIES.map((name) => `-lsvn_${name}-1`),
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
  console.log(settings[process.argv[2]]().map(quoted).join(' '));
}

module.exports = { settings, svnPrefix };

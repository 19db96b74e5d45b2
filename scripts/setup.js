// Does whatever set-up a clone still lacks: system packages, npm packages, the addon, the TypeScript build.
//   node scripts/setup.js [test] [lint]
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { settings, svnPrefix } = require('./build-settings.js');
const { installAdvice, packagesFor } = require('./system-packages.js');

process.chdir(join(__dirname, '..'));
const tasks = process.argv.slice(2);

function fail(message) {
  console.error(message);
  process.exit(1);
}

const succeeds = (command, args) => spawnSync(command, args, { stdio: 'inherit' }).status === 0;

function run(command, args) {
  if (!succeeds(command, args)) fail(`Failed: ${command} ${args.join(' ')}`);
}

function installSystemPackages() {
  const wanted = packagesFor('apt', tasks).filter((name) => !(name === 'libsvn-dev' && process.env.LIBSVN_PREFIX));
  const query = spawnSync('dpkg-query', ['--status', ...wanted], { encoding: 'utf8' });
  if (query.error) {
    const advice = `These system packages are needed:\n${installAdvice(tasks)}`;
    if (!svnPrefix()) fail(advice);
    if (tasks.length > 0) console.log(advice);
    return;
  }
  const installed = [...query.stdout.matchAll(/^Package: (\S+)\n(?:.+\n)*?Status: .* installed$/gm)].map(
    ([, name]) => name,
  );
  const missing = wanted.filter((name) => !installed.includes(name));
  if (missing.length === 0) return;

  console.log(`Installing system packages: ${missing.join(' ')}`);
  // Without a terminal, sudo must fail rather than wait for a password.
  const asRoot = process.getuid() === 0 ? [] : ['sudo', ...(process.stdin.isTTY ? [] : ['-n'])];
  const [command, ...apt] = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  // One unreachable source fails the update, though the packages may come from another.
  succeeds(command, [...apt, 'update']);
  if (!succeeds(command, [...apt, 'install', '-y', '--no-install-recommends', ...missing])) {
    fail(`Could not install them. Run this, then try again:\n  sudo apt-get install ${missing.join(' ')}`);
  }
}

function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

const contentsOf = (...paths) => paths.flatMap(filesIn).flatMap((file) => [file, readFileSync(file)]);

/** Runs `make` unless `stamp` shows that it already ran on the same inputs. */
function whenChanged(stamp, inputs, make) {
  const digest = inputs.reduce((hash, input) => hash.update(input), createHash('sha256')).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  make();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}

function buildAddon() {
  const gyp = (...args) =>
    run(process.execPath, ['node_modules/node-gyp/bin/node-gyp.js', '--loglevel=error', ...args]);
  const configuration = [...contentsOf('binding.gyp', 'scripts/build-settings.js'), ...settings.sources()];
  const werror = `-Dwerror=${process.env.LIBSVN_WERROR ? 1 : 0}`;
  whenChanged('build/.configured', [...configuration, werror], () => {
    // Node's own headers spare node-gyp a download.
    const prefix = dirname(dirname(process.execPath));
    const headers = existsSync(join(prefix, 'include/node/common.gypi')) ? [`--nodedir=${prefix}`] : [];
    gyp('configure', ...headers, '--', werror);
    rmSync('build/.built', { force: true });
  });
  whenChanged('build/.built', contentsOf('native'), () => {
    console.log('Building the addon');
    gyp('build', '--jobs=max');
  });
}

installSystemPackages();
whenChanged('node_modules/.installed', contentsOf('package-lock.json'), () => {
  console.log('Installing npm packages');
  run('npm', ['ci', '--include=dev', '--ignore-scripts']);
});
buildAddon();
whenChanged('dist/.built', contentsOf('lib', 'tsconfig.json'), () => {
  console.log('Compiling TypeScript');
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, ['node_modules/typescript/bin/tsc']);
});

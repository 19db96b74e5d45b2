// The steps of a build. Each skips itself when its inputs have not changed.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { nodeHeaders } = require('../install/build-settings.js');

process.chdir(join(__dirname, '../..'));

function fail(message) {
  console.error(message);
  process.exit(1);
}

const succeeds = (command, args) => spawnSync(command, args, { stdio: 'inherit' }).status === 0;

function run(command, args) {
  if (!succeeds(command, args)) fail(`Failed: ${command} ${args.join(' ')}`);
}

function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

const contentsOf = (...paths) => paths.flatMap(filesIn).flatMap((file) => [file, readFileSync(file)]);

const digestOf = (inputs) => inputs.reduce((hash, input) => hash.update(input), createHash('sha256')).digest('hex');

/** Changes with all that a self-contained addon is made from. */
const bundledDigest = () => digestOf(contentsOf('native', 'scripts/install/build-settings.js', 'deps'));

/** Runs `make` unless `stamp` shows that it already ran on the same inputs. */
function whenChanged(stamp, inputs, make) {
  const digest = digestOf(inputs);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  make();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}

function buildAddon() {
  const gyp = (...args) =>
    run(process.execPath, ['node_modules/node-gyp/bin/node-gyp.js', '--loglevel=error', ...args]);
  const configuration = [...contentsOf('binding.gyp', 'scripts/install/build-settings.js'), ...filesIn('native')];
  const werror = `-Dwerror=${process.env.LIBSVN_WERROR ? 1 : 0}`;
  whenChanged('build/.configured', [...configuration, werror], () => {
    gyp('configure', ...nodeHeaders(), '--', werror);
    rmSync('build/.built', { force: true });
  });
  whenChanged('build/.built', contentsOf('native'), () => {
    console.log('Building the addon');
    gyp('build', '--jobs=max');
  });
}

function installNpmPackages() {
  whenChanged('node_modules/.installed', contentsOf('package-lock.json'), () => {
    console.log('Installing npm packages');
    run('npm', ['ci', '--include=dev', '--ignore-scripts']);
  });
}

function compileTypeScript() {
  whenChanged(
    'dist/.built',
    contentsOf('lib', 'package.json', 'tsconfig.json', 'scripts/build/compile.js', 'scripts/build/bundles.js'),
    () => {
      console.log('Compiling TypeScript');
      run(process.execPath, ['scripts/build/compile.js']);
    },
  );
}

module.exports = {
  buildAddon,
  bundledDigest,
  compileTypeScript,
  contentsOf,
  fail,
  installNpmPackages,
  succeeds,
  whenChanged,
};

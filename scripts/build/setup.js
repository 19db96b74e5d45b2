// Does whatever set-up a clone still lacks: system packages, npm packages, the addon, the TypeScript build.
//   node scripts/build/setup.js [TASK...]     where a task is one of those in system-packages.js
const { spawnSync } = require('node:child_process');
const { svnPrefix } = require('../install/build-settings.js');
const { buildAddon, compileTypeScript, fail, installNpmPackages, succeeds } = require('./steps.js');
const { installAdvice, packagesFor } = require('../install/system-packages.js');

const tasks = process.argv.slice(2);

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

installSystemPackages();
installNpmPackages();
buildAddon();
compileTypeScript();

// Packs the tarball once, for all the tests, and installs it outside the checkout.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { installArmNode } from '../../../deps/tools';

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

export default function setUp() {
  installArmNode();
  const folder = mkdtempSync(join(tmpdir(), 'libsvn-dist-'));
  chmodSync(folder, 0o755);
  run('.', 'npm', 'pack', '--pack-destination', folder);
  const tarball = join(folder, readdirSync(folder)[0]);
  const project = join(folder, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{}');
  run(project, 'npm', 'install', '--ignore-scripts', tarball);

  Object.assign(process.env, {
    DIST_TARBALL: tarball,
    DIST_PROJECT: project,
    // Each test file has a home of its own, but npm needs its settings.
    DIST_HOME: homedir(),
    DIST_TMPDIR: tmpdir(),
    WINEPREFIX: join(folder, 'wine'),
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
  });
  const wine = (command: string, ...args: string[]) => spawnSync(command, args, { stdio: 'ignore' });
  // Node refuses to start on the Windows that Wine claims by default.
  wine('wine', 'winecfg', '-v', 'win10');
  wine('wineserver', '--wait');
  wine('wineserver', '--persistent');

  return () => {
    wine('wineserver', '--kill');
    rmSync(folder, { recursive: true, force: true });
  };
}

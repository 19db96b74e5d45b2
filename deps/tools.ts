// Installs the programs that the build and its checks need into tools/, from conda-forge and Debian.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { whenChanged } from '../scripts/build/steps.js';
import { nodeFolder } from '../scripts/install/build-settings.js';
import { aptIndex } from './debian';
import { run, WORK } from './work';

/** Each is name=version=build, and a build on conda-forge never changes. */
export const ZIG = 'zig=0.15.2=h71fe59c_15';
const WINDOWS_NODE = 'nodejs=20.20.0=h80290e7_0';

function install(name: string, version: string, make: (folder: string) => void): void {
  const folder = join(WORK, 'tools', name);
  whenChanged(join(folder, '.installed'), [version], () => {
    console.log(`Installing ${name}`);
    rmSync(folder, { recursive: true, force: true });
    make(folder);
  });
}

function fromCondaForge(name: string, spec: string, platform: string): void {
  install(name, spec, (folder) => {
    if (spawnSync('micromamba', ['--version']).error) {
      throw new Error(
        `${name} comes from conda-forge, which needs micromamba on the PATH. Install it, then try again.`,
      );
    }
    const where = ['--root-prefix', join(WORK, 'conda'), '--prefix', folder, '--platform', platform];
    run(WORK, 'micromamba', 'create', '--yes', ...where, '--override-channels', '--channel', 'conda-forge', spec);
  });
}

/** N-API's, OpenSSL's and zlib's. An official Node for one platform has those of every platform. */
function copyNodeHeaders(folder: string): void {
  const headers = join(nodeFolder() ?? '', 'include/node');
  if (!existsSync(join(headers, 'openssl/archs'))) {
    throw new Error(`${process.execPath} came without OpenSSL's headers. Run this with one of Node's official builds.`);
  }
  cpSync(headers, folder, { recursive: true });
}

/** The compiler as ./zig, Node's headers, and the node.exe whose exports the Windows addon is linked to. */
export function installBuildTools(): void {
  mkdirSync(WORK, { recursive: true });
  fromCondaForge('zig', ZIG, 'linux-64');
  fromCondaForge('node-win32-x64', WINDOWS_NODE, 'win-64');
  install('node-headers', process.version, copyNodeHeaders);
  rmSync(join(WORK, 'zig'), { force: true });
  symlinkSync('tools/zig/bin/zig', join(WORK, 'zig'));
  process.env.ZIG_GLOBAL_CACHE_DIR = process.env.ZIG_LOCAL_CACHE_DIR = join(WORK, 'zig-cache');
}

/** A root for qemu, with Debian's Node for arm64 and all that it loads. */
export function installArmNode(): void {
  const suite = 'trixie';
  install('node-linux-arm64', suite, (folder) => {
    const state = join(folder, 'apt');
    const options = aptIndex(state, 'deb', [suite], 'APT::Architecture=arm64', 'APT::Architectures=arm64');
    run(WORK, 'apt-get', ...options, 'install', '--yes', '--download-only', '--no-install-recommends', 'nodejs');
    const packages = readdirSync(join(state, 'archives')).filter((file) => file.endsWith('.deb'));
    for (const file of packages) run(folder, 'dpkg-deb', '--extract', join(state, 'archives', file), '.');
    rmSync(state, { recursive: true });
    symlinkSync('usr/lib', join(folder, 'lib'));
  });
}

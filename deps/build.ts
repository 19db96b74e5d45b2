// `npm run dist [-- TARGET...]`: builds the self-contained addons into prebuilds/bundled/.
import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { bundledDigest } from '../scripts/build/steps.js';
import { configure } from './configure';
import { fetchSources } from './fetch';
import { libraries } from './libraries';
import { SOURCES } from './sources';
import { renamings } from './stand-ins';
import { TARGETS, type Target } from './targets';
import { installBuildTools, ZIG } from './tools';
import { ROOT, WORK } from './work';

const OUTPUT = join(ROOT, 'prebuilds/bundled');

/** The target's build, for Ninja, which compiles again only what a changed file or flag affects. */
function buildFile(target: Target): string {
  const all = libraries(target);
  const sources = all.flatMap(({ files }) => files);
  const objectOf = (file: string) => `${target.name}/objects/${file.replace('../', '')}.o`;
  const renamingsOf = renamings(all, target);
  const inputs = [
    ...sources.map(objectOf),
    ...(target.system.name === 'windows' ? [`${target.name}/config/node.lib`] : []),
  ];
  // The first link also compiles libc++, with thousands of warnings. So a link's output is shown only if it fails.
  // The compiler's version is in each command, so that another one compiles everything again.
  return `builddir = ${target.name}
rule compile
  command = ./zig $compiler -target ${target.triple} $flags -ffunction-sections -fdata-sections -MD -MF $out.d -c $in -o $out # ${ZIG}
  description = ${target.name}: $in
  depfile = $out.d
  deps = gcc
rule link
  command = ./zig c++ -target ${target.triple} -O2 -s -shared -Wl,--gc-sections @$out.rsp ${target.system.ldflags.join(' ')} -o $out 2>$out.log || (cat $out.log; false)
  description = $out
  rspfile = $out.rsp
  rspfile_content = $in
build ${target.name}/svn.node: link ${inputs.join(' ')} | ../deps/exports.map
${all
  .flatMap(({ files, flags }) =>
    files.map(
      (file) => `build ${objectOf(file)}: compile ${file}
  compiler = ${file.endsWith('.c') ? 'cc' : 'c++'}
  flags = ${[...flags, ...renamingsOf(file)].join(' ')}
`,
    ),
  )
  .join('')}`;
}

function build(target: Target): void {
  configure(target);
  const digest = bundledDigest();
  const file = `${target.name}/build.ninja`;
  writeFileSync(join(WORK, file), buildFile(target));
  console.log(`Building for ${target.name}`);
  const options = ['-f', file, `-j${availableParallelism()}`, '-k0', ...(process.stdout.isTTY ? [] : ['--quiet'])];
  if (spawnSync('ninja', options, { cwd: WORK, stdio: 'inherit' }).status !== 0) throw new Error('The build failed');
  const folder = join(OUTPUT, target.name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  copyFileSync(join(WORK, target.name, 'svn.node'), join(folder, 'svn.node'));
  writeFileSync(join(folder, '.built'), digest);
}

/** Those of the sources, of node-addon-api, and of the runtime libraries that zig links in. */
function writeLicences(): void {
  const records = join(WORK, 'tools/zig/conda-meta');
  const record = readdirSync(records).find((name) => name.startsWith('zig_impl')) ?? '';
  const zigPackage: string = JSON.parse(readFileSync(join(records, record), 'utf8')).extracted_package_dir;
  const runtimes = ['libcxx/LICENSE.TXT', 'libcxxabi/LICENSE.TXT', 'libunwind/LICENSE.TXT', 'libc/mingw/COPYING'];
  const files = [
    ...SOURCES.flatMap(({ name, version, licences }) =>
      licences.map((file) => [`${name}-${version}/${file}`, `src/${name}/${file}`] as const),
    ),
    ...runtimes.map((file) => [`zig/${file}`, `tools/zig/lib/zig/${file}`] as const),
    ['zig/LICENSE', join(zigPackage, 'info/licenses/zig-source/LICENSE')] as const,
    ['node-addon-api/LICENSE.md', '../node_modules/node-addon-api/LICENSE.md'] as const,
  ];
  rmSync(join(OUTPUT, 'licences'), { recursive: true, force: true });
  for (const [name, file] of files) cpSync(resolve(WORK, file), join(OUTPUT, 'licences', name));
}

try {
  const names = process.argv.slice(2);
  const unknown = names.find((name) => !TARGETS.some((target) => target.name === name));
  if (unknown) throw new Error(`There is no target ${unknown}, only ${TARGETS.map(({ name }) => name).join(', ')}`);
  installBuildTools();
  fetchSources();
  writeLicences();
  for (const target of TARGETS) if (names.length === 0 || names.includes(target.name)) build(target);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}

// What is compiled, and with which flags. None of the libraries' own build systems is used.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADDON_FLAGS } from '../scripts/install/build-settings.js';
import type { Target } from './targets';
import { WORK } from './work';

/** Source files that share their flags. */
export interface Library {
  files: string[];
  flags: string[];
}

/** The source files below `folder` whose paths from there match. */
function filesIn(folder: string, pattern: RegExp): string[] {
  return readdirSync(join(WORK, folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.cc?$/.test(file) && pattern.test(file))
    .sort()
    .map((file) => `${folder}/${file}`);
}

function apr({ name, system }: Target): Library {
  const privateHeaders = (...folders: string[]) =>
    ['private', ...folders].map((folder) => `-Isrc/apr/include/${folder}`);
  if (system.name === 'linux') {
    return {
      files: filesIn('src/apr', /^(encoding|passwd|strings|tables|\w+\/unix)\/\w+\.c$/),
      flags: [`-I${name}/config/include/arch/unix`, ...privateHeaders('arch/unix')],
    };
  }
  const listed = /SET\(APR_SOURCES([^)]+)/.exec(readFileSync(join(WORK, 'src/apr/CMakeLists.txt'), 'utf8'))?.[1] ?? '';
  return {
    files: (listed.match(/\S+/g) ?? []).map((file) => `src/apr/${file}`),
    flags: ['-DWINNT', ...privateHeaders('arch/win32', 'arch/unix')],
  };
}

const APR_UTIL = /\/(apr_(base64|date|md5|sha1|thread_pool|uri)|apu_version|getuuid|uuid|xlate)\.c$/;

/** Everything that goes into a target's addon. */
export function libraries(target: Target): Library[] {
  const onWindows = target.system.name === 'windows';
  const theirs: Library[] = [
    { files: ['src/sqlite3/sqlite3.c'], flags: ['-DSQLITE_DEFAULT_MEMSTATUS=0', '-DSQLITE_OMIT_LOAD_EXTENSION'] },
    apr(target),
    { files: filesIn('src/apr-util', APR_UTIL), flags: [] },
    { files: filesIn('src/expat/expat/lib', /^xml(parse|role|tok)\.c$/), flags: [] },
    { files: filesIn('src/serf', /^(?!test)/), flags: onWindows ? ['-DSERF_HAVE_SSPI'] : [] },
    {
      // utf8proc is included by another file.
      files: filesIn('src/subversion/subversion', /^libsvn_(?!auth_|fs_base|subr\/utf8proc\/)/),
      flags: [`-DLIBSVN_TRIPLE='"${target.triple}"'`, '-Isrc/subversion/subversion'],
    },
  ];
  const headers = [
    `${target.name}/config/include`,
    '../deps/include',
    ...['apr/include', 'apr-util/include', 'expat/expat/lib', 'serf', 'sqlite3'].map((folder) => `src/${folder}`),
    'src/subversion/subversion/include',
    'tools/node-headers',
  ].map((folder) => `-isystem ${folder}`);
  // Exceptions cross the libraries' frames where libsvn would abort. NDEBUG leaves out C's `assert`, which aborts too.
  const shared = ['-O2', '-g0', '-DNDEBUG', '-fexceptions', '-DXML_STATIC', ...target.system.cflags, ...headers];
  const ours = ['-std=c++17', '-DLIBSVN_BUNDLED', '-I../native', '-isystem ../node_modules/node-addon-api'];
  return [
    ...theirs.map(({ files, flags }) => ({ files, flags: [...flags, ...shared, '-std=gnu11', '-w'] })),
    { files: filesIn('../native', onWindows ? /./ : /^(?!windows)/), flags: [...shared, ...ours, ...ADDON_FLAGS] },
  ];
}

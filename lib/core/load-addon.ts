// Finds the addon that fits this machine, and says why if none does.
import { join } from 'node:path';

/** The parts of the native code. */
export type AddonName = 'client' | 'repos';

/** A folder that may have the addons, and whose Subversion they use. */
interface Place {
  use: 'system' | 'bundled';
  folder: string;
}

const PLATFORM = `${process.platform}-${process.arch}`;

const MOVED =
  'libsvn cannot find its native addon, because its code was bundled into another file or copied out of its package. ' +
  'Leave it external (esbuild: --external:libsvn; webpack: externals), and ship node_modules/libsvn with the program.';

const BUILD_ADVICE = `To build one, install Subversion 1.14 or later with its headers, and a C++ compiler:
  Debian, Ubuntu:  sudo apt-get install libsvn-dev g++ make python3
  Fedora, RHEL:    sudo dnf install subversion-devel gcc-c++ make python3
  Homebrew:        brew install subversion
For a Subversion installed elsewhere, set LIBSVN_PREFIX. Then run "npm rebuild libsvn".`;

const BUNDLED_ADVICE = `The bundled Subversion is in the tarball that "npm run dist && npm pack" makes. It runs in Node itself, on
Windows x64, and on Linux x64 and arm64 with glibc 2.28 or later.`;

/** The system's Subversion comes first, and what was built here before what was built elsewhere. */
function places(): Place[] {
  const { LIBSVN_BUILD, LIBSVN_USE } = process.env;
  // This selects a sanitizer's build.
  if (LIBSVN_BUILD) return [{ use: 'system', folder: LIBSVN_BUILD }];
  if (LIBSVN_USE && LIBSVN_USE !== 'system' && LIBSVN_USE !== 'bundled') {
    throw new Error(`LIBSVN_USE must be 'bundled' or 'system', not '${LIBSVN_USE}'`);
  }
  const all: Place[] = [
    { use: 'system', folder: 'build/Release' },
    { use: 'system', folder: `prebuilds/${PLATFORM}` },
    { use: 'bundled', folder: `prebuilds/bundled/${PLATFORM}` },
  ];
  return LIBSVN_USE ? all.filter(({ use }) => use === LIBSVN_USE) : all;
}

function isOurPackage(root: string): boolean {
  try {
    return JSON.parse(require('node:fs').readFileSync(join(root, 'package.json'), 'utf8')).name === 'libsvn';
  } catch {
    return false;
  }
}

function failure(root: string, refusals: Map<Place, Error>): Error {
  if (refusals.size === 0 && !isOurPackage(root)) return new Error(MOVED);
  const { LIBSVN_USE } = process.env;
  const wanted = `${LIBSVN_USE ? `LIBSVN_USE=${LIBSVN_USE} on ` : ''}${PLATFORM}`;
  const lines = [
    `libsvn could not load its addon: ${refusals.size > 0 ? 'none works' : 'the package has none'} for ${wanted}.`,
    ...[...refusals].map(([{ use }, error]) => `With the ${use} Subversion: ${error.message.split('\n')[0]}`),
    LIBSVN_USE === 'bundled' || process.platform === 'win32' ? BUNDLED_ADVICE : BUILD_ADVICE,
  ];
  const [cause] = refusals.values();
  return new Error(lines.join('\n'), cause && { cause });
}

/**
 * Where the first addon came from. Two copies of libsvn in a process would not see each other's locks, so the second
 * comes from there too, and the bundled Subversion has both in one file.
 */
let chosen: Place | undefined;

/** Gives the exports of an addon. */
export function loadAddon(name: AddonName): unknown {
  // A bundler that writes an ES module leaves it undefined.
  if (typeof __dirname !== 'string') throw new Error(MOVED);
  const root = join(__dirname, '..', '..');
  const refusals = new Map<Place, Error>();
  for (const place of chosen ? [chosen] : places()) {
    try {
      const addon = require('bindings')({
        bindings: place.use === 'bundled' ? 'svn.node' : `svn_${name}.node`,
        module_root: root,
        try: [['module_root', place.folder, 'bindings']],
      });
      chosen = place;
      return addon;
    } catch (error) {
      // With `tries`, it is only that there is no such file.
      if (!Object.hasOwn(error as Error, 'tries')) refusals.set(place, error as Error);
    }
  }
  throw failure(root, refusals);
}

/** Whether the addons that are loaded have the package's own Subversion. */
export const usesBundled = (): boolean => chosen?.use === 'bundled';

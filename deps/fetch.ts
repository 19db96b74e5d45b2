// Gets the sources from Debian, checks them, and unpacks them into src/.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { whenChanged } from '../scripts/build/steps.js';
import { aptIndex } from './debian';
import { SOURCES, type Source } from './sources';
import { run, WORK } from './work';

const DOWNLOADS = join(WORK, 'downloads');

let aptOptions: string[] | undefined;

const sha256 = (file: string): string => createHash('sha256').update(readFileSync(file)).digest('hex');

/** The file of a source package that has this checksum. No other is ever unpacked. */
function download({ name, suite, version, patches }: Source, part: 'tar' | 'diff', checksum: string): string {
  const folder = join(DOWNLOADS, name);
  mkdirSync(folder, { recursive: true });
  const find = () => readdirSync(folder).find((file) => sha256(join(folder, file)) === checksum);
  if (!find()) {
    aptOptions ??= aptIndex(
      join(WORK, 'apt'),
      'deb-src',
      SOURCES.map((source) => source.suite),
    );
    const wanted = patches ? `${name}=${version}` : `${name}/${suite}`;
    run(folder, 'apt-get', ...aptOptions, 'source', '--only-source', `--${part}-only`, wanted);
  }
  const file = find();
  if (file) return join(folder, file);
  const got = readdirSync(folder).map((other) => `\n  ${sha256(join(folder, other))}  ${other}`);
  throw new Error(`No file of ${name} has the checksum that deps/sources.ts pins. Debian gave:${got.join('')}`);
}

function unpack(source: Source, folder: string): void {
  // Dated now, so that they are newer than what was compiled from another version.
  const tar = (file: string, ...options: string[]) =>
    run(folder, 'tar', '--no-same-owner', '--touch', '-xf', file, ...options);
  tar(download(source, 'tar', source.tarball), '--strip-components=1');
  if (source.patches) {
    tar(download(source, 'diff', source.patches));
    const series = readFileSync(join(folder, 'debian/patches/series'), 'utf8').match(/^[^#\s]+/gm) ?? [];
    for (const patch of series) run(folder, 'patch', '--batch', '-p1', '-i', `debian/patches/${patch}`);
  }
  for (const [file, find, replacement] of source.edits ?? []) {
    const text = readFileSync(join(folder, file), 'latin1');
    if (text.search(find) < 0) throw new Error(`${source.name}/${file} no longer has ${find}`);
    writeFileSync(join(folder, file), text.replace(find, replacement), 'latin1');
  }
  if (source.generate) run(folder, 'sh', '-c', source.generate);
}

/** Makes src/NAME for each source, unless it is there as the table describes it. */
export function fetchSources(): void {
  for (const source of SOURCES) {
    const folder = join(WORK, 'src', source.name);
    const { tarball, patches, edits, generate } = source;
    whenChanged(join(folder, '.unpacked'), [String([tarball, patches, edits, generate])], () => {
      console.log(`Unpacking ${source.name} ${source.version}`);
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
      unpack(source, folder);
    });
  }
}

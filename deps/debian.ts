// Runs apt with a sources list and a state of the build's own, which leave the system's alone.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, WORK } from './work';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

/** LIBSVN_DEBIAN_MIRROR, or else the one that this machine's own packages come from. */
function mirror(): string {
  const own = () => run(WORK, 'apt-get', 'indextargets', '--format', '$(REPO_URI)', 'Label: Debian').split('\n')[0];
  const found = process.env.LIBSVN_DEBIAN_MIRROR ?? own();
  if (!found) throw new Error('apt knows no Debian mirror. Run "apt-get update", or set LIBSVN_DEBIAN_MIRROR.');
  return found;
}

/** Fetches the index of these suites into `state`. Gives the options with which `apt-get` then uses it. */
export function aptIndex(state: string, type: 'deb' | 'deb-src', suites: string[], ...settings: string[]): string[] {
  for (const folder of ['lists/partial', 'archives/partial', 'none'])
    mkdirSync(join(state, folder), { recursive: true });
  const lines = [...new Set(suites)].map((suite) => `${type} [signed-by=${KEYRING}] ${mirror()} ${suite} main\n`);
  writeFileSync(join(state, 'sources.list'), lines.join(''));
  writeFileSync(join(state, 'status'), '');
  const options = [
    `Dir::Etc::SourceList=${state}/sources.list`,
    `Dir::Etc::SourceParts=${state}/none`,
    `Dir::State::Lists=${state}/lists`,
    `Dir::State::status=${state}/status`,
    `Dir::Cache=${state}`,
    ...settings,
  ].flatMap((option) => ['-o', option]);
  run(WORK, 'apt-get', ...options, 'update');
  return options;
}

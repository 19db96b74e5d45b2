// npm run bench [-- PATTERN]: measures the figures of docs/performance.md, or only those that match PATTERN.
import { cpus } from 'node:os';
import { svnVersion } from 'libsvn';
import { measureAlone } from './alone';
import { longMatches } from './long-matches';
import { playAll } from './match';
import { ROUNDS } from './measure';
import { distantMatches, sourceMatches } from './source-matches';
import { setStage } from './stage';

async function main() {
  const pattern = new RegExp(process.argv[2] ?? '', 'i');
  const wanted = (name: string) => pattern.test(name);
  const { major, minor, patch, bundled } = svnVersion;
  console.log(
    `${cpus().length} × ${cpus()[0].model}, Node ${process.version}, Subversion ${major}.${minor}.${patch}${bundled ? ', bundled' : ''}, medians of at least ${ROUNDS}`,
  );
  const stage = await setStage();
  // The servers are in process groups of their own, which Ctrl-C does not reach.
  process.once('SIGINT', () => stage.close().finally(() => process.exit(130)));
  try {
    for (const matches of [sourceMatches, distantMatches, longMatches]) await playAll(matches, stage, wanted);
    await measureAlone(stage, wanted);
  } finally {
    await stage.close();
  }
}

main();

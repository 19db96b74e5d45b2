// npm run bench [-- PATTERN]: prints the tables of docs/performance.md, or only the rows that match PATTERN.
import { cpus } from 'node:os';
import { svnVersion } from 'libsvn';
import { measureAlone } from './alone';
import { ROUNDS } from './measure';
import { compareWithPeers } from './peers';
import { setStage } from './stage';

async function main() {
  const pattern = new RegExp(process.argv[2] ?? '', 'i');
  const wanted = (name: string) => pattern.test(name);
  const { major, minor, patch } = svnVersion;
  console.log(
    `${cpus().length} × ${cpus()[0].model}, Node ${process.version}, Subversion ${major}.${minor}.${patch}, medians of at least ${ROUNDS}`,
  );
  const stage = await setStage();
  // The servers are in process groups of their own, which Ctrl-C does not reach.
  process.once('SIGINT', () => stage.close().finally(() => process.exit(130)));
  try {
    await compareWithPeers(stage, wanted);
    await measureAlone(stage, wanted);
  } finally {
    await stage.close();
  }
}

main();

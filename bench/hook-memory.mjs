// How much a real pre-commit hook's memory grows while it reads one large file through catStream.
//   node bench/hook-memory.mjs [MIB]
// Exits with 1 if that is 64 MiB or more. The same file is the hook, when Subversion starts it.
import { createHash, randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Repository } from 'libsvn';
import { installHook, preCommit } from 'libsvn/hooks';

const MIB = 1024 * 1024;
const LIMIT_MIB = 64;

async function readInHook(txn, { reposPath }) {
  const before = process.memoryUsage.rss();
  const started = performance.now();
  const hash = createHash('md5');
  for await (const chunk of txn.catStream('large.bin')) hash.update(chunk);
  const report = {
    md5: hash.digest('hex'),
    seconds: (performance.now() - started) / 1000,
    // The kernel's own high-water mark, which no sampling can miss.
    growth: (peakRss() - before) / MIB,
  };
  writeFileSync(join(reposPath, 'report.json'), JSON.stringify(report));
}

/** On Linux, maxRSS also counts the process that forked this one. */
function peakRss() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS * 1024;
  return /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1] * 1024;
}

async function measure(size) {
  const folder = mkdtempSync(join(tmpdir(), 'libsvn-bench-'));
  try {
    const repo = Repository.create(join(folder, 'repo'));
    installHook(repo.path, 'pre-commit', import.meta.url);
    const hash = createHash('md5');
    async function* content() {
      for (let i = 0; i < size; i++) {
        const chunk = randomBytes(MIB);
        hash.update(chunk);
        yield chunk;
      }
    }
    const txn = await repo.beginTxn({ message: 'Add a large file' });
    await txn.writeFileStream('large.bin', content());
    await txn.commit();

    const { md5, seconds, growth } = JSON.parse(readFileSync(join(repo.path, 'report.json'), 'utf8'));
    if (md5 !== hash.digest('hex')) throw new Error('The hook read other bytes than were written');
    console.log(
      `The hook read ${size} MiB in ${seconds.toFixed(1)} s, and grew by ${growth.toFixed(1)} MiB (limit: ${LIMIT_MIB}).`,
    );
    process.exitCode = growth < LIMIT_MIB ? 0 : 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const isHook = process.argv.length === 4;
if (isHook) preCommit(readInHook);
else await measure(Number(process.argv[2] ?? 1024));

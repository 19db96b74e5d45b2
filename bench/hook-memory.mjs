// Prints by how many MiB a real pre-commit hook's memory grows while it reads 1 GiB through catStream.
// The same file is the hook, when Subversion starts it.
import { createHash, randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Repository } from 'libsvn';
import { installHook, preCommit } from 'libsvn/hooks';
import { growth } from './growth.js';

async function readInHook(txn, { reposPath }) {
  const hash = createHash('md5');
  const mib = await growth(async () => {
    for await (const chunk of txn.catStream('large.bin')) hash.update(chunk);
  });
  writeFileSync(join(reposPath, 'report.json'), JSON.stringify({ md5: hash.digest('hex'), mib }));
}

async function measure() {
  const folder = mkdtempSync(join(tmpdir(), 'libsvn-bench-'));
  try {
    const repo = Repository.create(join(folder, 'repo'));
    installHook(repo.path, 'pre-commit', import.meta.url);
    const hash = createHash('md5');
    async function* content() {
      for (let mib = 0; mib < 1024; mib++) {
        const chunk = randomBytes(2 ** 20);
        hash.update(chunk);
        yield chunk;
      }
    }
    const txn = await repo.beginTxn({ message: 'Add a large file' });
    await txn.writeFileStream('large.bin', content());
    await txn.commit();

    const { md5, mib } = JSON.parse(readFileSync(join(repo.path, 'report.json'), 'utf8'));
    if (md5 !== hash.digest('hex')) throw new Error('The hook read other bytes than were written');
    console.log(mib);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const isHook = process.argv.length === 4;
if (isHook) preCommit(readInHook);
else await measure();

// Loads each dump in a folder, and compares what the library reads from it with what Subversion's programs do.
//   node scripts/check-dumps.mjs FOLDER [CHECK...]
// A check is a module in dump-checks/ whose default export takes the loaded repository and throws on a difference.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { output } from './dump-checks/support/oracle.mjs';

const [folder, ...only] = process.argv.slice(2);
const dumps = folder ? readdirSync(folder).filter((name) => name.endsWith('.dump')) : [];
if (dumps.length === 0) {
  console.error('Usage: node scripts/check-dumps.mjs FOLDER-OF-DUMPS [CHECK...]');
  process.exit(2);
}

const checksFolder = new URL('dump-checks/', import.meta.url);
const allChecks = readdirSync(checksFolder).filter((name) => name.endsWith('.mjs'));
const checks = only.length > 0 ? only : allChecks.map((name) => basename(name, '.mjs'));
const scratch = mkdtempSync(join(tmpdir(), 'libsvn-dumps-'));
Object.assign(process.env, { HOME: scratch, LC_ALL: 'C.UTF-8', TZ: 'UTC' });

let differences = 0;
for (const name of dumps) {
  const dump = resolve(folder, name);
  const repo = join(scratch, basename(name, '.dump'));
  output('svnadmin', ['create', repo]);
  output('svnadmin', ['load', '-q', '--bypass-prop-validation', repo], readFileSync(dump));
  const youngest = Number(output('svnlook', ['youngest', repo]));
  for (const check of checks) {
    const { default: run } = await import(new URL(`${check}.mjs`, checksFolder));
    try {
      await run({ dump, repo, url: pathToFileURL(repo).href, youngest, scratch: mkdtempSync(join(scratch, 'check-')) });
    } catch (error) {
      differences++;
      console.error(`${name}, ${check}: ${error.stack}`);
    }
  }
}
rmSync(scratch, { recursive: true });
console.log(`${dumps.length} dumps, checks of ${checks.join(', ')}: ${differences} differ`);
process.exitCode = differences > 0 ? 1 : 0;

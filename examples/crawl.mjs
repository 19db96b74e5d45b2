// Prints the tree of a revision, by default the newest, with each file's size and last change.
//   node crawl.mjs REPOS-PATH [REVISION]
import { Repository } from 'libsvn';

const [reposPath, revision] = process.argv.slice(2);
if (!reposPath) {
  console.error('Usage: node crawl.mjs REPOS-PATH [REVISION]');
  process.exit(2);
}

const root = Repository.open(reposPath).revisionRoot(revision);
for await (const { path, kind, size, changedRevision } of root.iterList('', { depth: 'infinity' })) {
  const names = path === '' ? [] : path.split('/');
  const indented = ' '.repeat(names.length) + (names.at(-1) ?? '');
  console.log(kind === 'dir' ? `${indented}/` : `${indented}  (${size} bytes, r${changedRevision})`);
}

// A pre-commit hook with four common rules. It reports every breach at once.
//   Install it:              installHook(reposPath, 'pre-commit', 'policy-hook.cjs')
//   Try it on a revision:    node policy-hook.cjs REPOS-PATH -r 12
const { posix } = require('node:path');
const { preCommit } = require('libsvn/hooks');

const MESSAGE_PATTERN = /^[A-Z]+-\d+: \S/;
const MAX_FILE_SIZE = 1024 * 1024;

function checkMessage(txn, reject) {
  if (!MESSAGE_PATTERN.test(txn.message ?? '')) {
    reject('Start the log message with a ticket, as in "APP-12: Fix the login".');
  }
}

function checkSizes(txn, reject) {
  for (const { path, textModified } of txn.changed()) {
    const size = textModified ? txn.fileLength(path) : 0;
    if (size > MAX_FILE_SIZE) reject(`${path} has ${size} bytes; the limit is ${MAX_FILE_SIZE}.`);
  }
}

/** A tag may be made. After that, neither it nor the directory of tags may be deleted, replaced or changed. */
function checkTags(txn, reject) {
  for (const { path, action } of txn.changed()) {
    const [top, tag] = path.split('/');
    if (top !== 'tags') continue;
    const changesTag =
      tag === undefined ? action === 'D' || action === 'R' : txn.base.checkPath(`tags/${tag}`) !== 'none';
    if (changesTag) reject(`${path}: tags are read-only.`);
  }
}

/** Windows and macOS cannot check out two names that differ only in case. */
function checkCase(txn, reject) {
  const added = new Set(
    txn
      .changed()
      .filter(({ action }) => action === 'A')
      .map(({ path }) => path),
  );
  for (const directory of new Set([...added].map((path) => posix.dirname(`/${path}`)))) {
    const seen = new Map();
    for (const { reposPath } of txn.list(directory).slice(1)) {
      const path = reposPath.slice(1);
      const folded = path.normalize().toLowerCase();
      const other = seen.get(folded);
      if (other && (added.has(path) || added.has(other))) reject(`${path} and ${other} differ only in case.`);
      seen.set(folded, path);
    }
  }
}

preCommit((txn, { reject }) => {
  for (const rule of [checkMessage, checkSizes, checkTags, checkCase]) rule(txn, reject);
});

// A pre-commit hook that refuses text files with tabs. The demo installs it.
const { preCommit } = require('libsvn/hooks');

preCommit((txn, { reject }) => {
  for (const { path, textModified } of txn.changed()) {
    if (textModified && path.endsWith('.txt') && txn.cat(path).includes('\t')) {
      reject(`${path} has tabs. Use spaces.`);
    }
  }
});

// The first step of a build: checks out, prints the version, and lists the changes since the last build.
//   node examples/ci-step.mjs URL FOLDER [USERNAME]
// A password is read from SVN_PASSWORD.
import { Client } from 'libsvn';

const [url, folder, username] = process.argv.slice(2);
const client = new Client({ username, password: process.env.SVN_PASSWORD });

const { previousRevision, revision } = await client.ensureCheckout(url, folder, { clean: true });
console.log(`Version ${(await client.revisionStatus(folder)).text}`);

if (previousRevision === null) {
  console.log('This is the first build here');
} else if (previousRevision < revision) {
  const since = { revisionStart: previousRevision + 1, revisionEnd: revision, discoverChangedPaths: true };
  for await (const entry of client.iterLog(folder, since)) {
    console.log(`r${entry.revision} ${entry.author}: ${entry.message?.split('\n')[0] ?? ''}`);
    for (const { action, path } of entry.changedPaths ?? []) console.log(`  ${action} ${path}`);
  }
}

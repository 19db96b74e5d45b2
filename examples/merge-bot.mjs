// Merges each waiting revision of a source into a branch, one commit each, and stops at one that needs a person.
//   node examples/merge-bot.mjs ^/SOURCE BRANCH-URL FOLDER [USERNAME]
// FOLDER is the bot's own working copy. A password is read from SVN_PASSWORD.
import { Client } from 'libsvn';

const [source, branchUrl, folder, username] = process.argv.slice(2);
const client = new Client({ username, password: process.env.SVN_PASSWORD });

await client.ensureCheckout(branchUrl, folder, { clean: true });
for (const { revision, message } of await client.mergeinfoLog(source, folder, { show: 'eligible' })) {
  // An edit to a file that the branch has renamed goes to the new name, as libsvn recommends.
  const { conflicts, skipped } = await client.merge(source, folder, { changes: [revision] });
  const troubled = [...conflicts, ...skipped];
  if (troubled.length > 0) {
    console.error(`r${revision} needs a person: ${troubled.join(', ')}`);
    process.exitCode = 1;
    break;
  }
  const commit = await client.checkin(folder, `Merge r${revision} from ${source}\n\n${message ?? ''}`);
  console.log(`Merged r${revision} as r${commit.revision}`);
  // A commit leaves mixed revisions, which a merge refuses.
  await client.update(folder);
}

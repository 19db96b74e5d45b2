// Makes a repository with a Node pre-commit hook, commits to it twice, and prints its log. Needs no server.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client, Repository, SvnError } from 'libsvn';
import { installHook } from 'libsvn/hooks';

const folder = await mkdtemp(join(tmpdir(), 'libsvn-demo-'));
try {
  const repo = Repository.create(join(folder, 'repo'));
  installHook(repo.path, 'pre-commit', new URL('no-tabs-hook.cjs', import.meta.url));
  console.log(`Created ${repo.url}, with a pre-commit hook that refuses tabs.`);

  const client = new Client({ username: 'dev1', configDir: join(folder, 'config') });
  const wc = join(folder, 'wc');
  const file = join(wc, 'hello.txt');
  await client.checkout(repo.url, wc);
  await writeFile(file, 'Hello,\tworld\n');
  await client.add(file);

  console.log('\nCommitting hello.txt with a tab:');
  try {
    await client.checkin(wc, 'Add hello.txt');
  } catch (error) {
    if (!(error instanceof SvnError && error.has('SVN_ERR_REPOS_HOOK_FAILURE'))) throw error;
    console.log(`Refused. ${error.message.trim()}`);
  }

  console.log('\nCommitting it with a space:');
  await writeFile(file, 'Hello, world\n');
  const commit = await client.checkin(wc, 'Add hello.txt');
  console.log(`Accepted as r${commit.revision}.`);

  console.log('\nThe log:');
  for (const entry of await client.log(repo.url, { discoverChangedPaths: true })) {
    console.log(`r${entry.revision} | ${entry.author} | ${entry.date.toISOString()} | ${entry.message}`);
    for (const { action, path } of entry.changedPaths) console.log(`  ${action} ${path}`);
  }
} finally {
  await rm(folder, { recursive: true });
}

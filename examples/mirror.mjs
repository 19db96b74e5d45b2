// Copies a repository's history into another, or brings such a copy up to date.
//   node examples/mirror.mjs FROM-URL TO-URL [USERNAME]
// The mirror must take no other commits, and its pre-revprop-change hook must allow changes. A password is read
// from SVN_PASSWORD.
import { Client } from 'libsvn';

const [fromUrl, toUrl, username] = process.argv.slice(2);
const client = new Client({ username, password: process.env.SVN_PASSWORD });
const from = await client.openSession(fromUrl);
const to = await client.openSession(toUrl);

// A commit gets its author and date from the repository, so they are put right afterwards.
async function copyRevprops(revision, wanted) {
  const present = await to.revProplist(revision);
  for (const name of Object.keys({ ...present, ...wanted })) {
    if (wanted[name] !== present[name]) await to.changeRevProp(revision, name, wanted[name] ?? null);
  }
}

// An earlier run may have stopped between a commit and its properties.
const last = await to.getLatestRevnum();
await copyRevprops(last, await from.revProplist(last));

const head = await from.getLatestRevnum();
for (let revision = last + 1; revision <= head; revision++) {
  const revprops = await from.revProplist(revision);
  await to.commit(revprops, (editor) => from.replay(revision, editor));
  await copyRevprops(revision, revprops);
  console.log(`Copied r${revision}`);
}

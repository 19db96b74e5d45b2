// Checks out a URL with a progress bar.
//   node examples/checkout-progress.mjs URL PATH
import { Client } from 'libsvn';

const [url, path] = process.argv.slice(2);
const client = new Client();

// A server does not say how much is coming, so count the entries first, and check out that same revision.
const { revision } = await client.info(url);
const total = (await client.list(url, { revision, depth: 'infinity', direntFields: ['kind'] })).length - 1;

let done = 0;
await client.checkout(url, path, {
  revision,
  onNotify({ action }) {
    if (action !== 'updateAdd' || done === total) return;
    const bar = '#'.repeat(Math.round((30 * ++done) / total)).padEnd(30, '.');
    process.stdout.write(`\r[${bar}] ${done}/${total}`);
  },
});
console.log(`\nChecked out revision ${revision}.`);

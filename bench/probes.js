// Measures one thing about this library in a fresh process, and prints it as JSON.
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout } = require('node:timers/promises');
const { Client } = require('libsvn');
const { growth } = require('./growth.js');

const client = new Client();

async function drain(stream, size) {
  let read = 0;
  for await (const chunk of stream) read += chunk.length;
  if (read !== size) throw new Error(`Read ${read} of ${size} bytes`);
}

const probes = {
  /** The longest time in ms between two turns of the event loop. */
  async hold({ method, args }) {
    const delays = monitorEventLoopDelay({ resolution: 1 });
    delays.enable();
    await setTimeout(5);
    await client[method](...args);
    await setTimeout(5);
    return delays.max / 1e6;
  },
  slowReader: ({ url }) =>
    growth(async () => {
      for await (const { revision } of client.iterLog(url, { discoverChangedPaths: true })) {
        if (revision % 5 === 0) await setTimeout(1);
      }
    }),
  catStream: ({ url, size }) => growth(() => drain(client.catStream(url), size)),
  /** The percentage of the whole time that has passed when the first entry arrives. */
  async firstEntry({ url }) {
    const start = performance.now();
    let first;
    for await (const _ of client.iterLog(url, { discoverChangedPaths: true })) first ??= performance.now();
    return (100 * (first - start)) / (performance.now() - start);
  },
  /** Microseconds for each entry, leaving out the import and the last commit, which would weigh more in a short log. */
  async timePerEntry({ url, revisions }) {
    const start = performance.now();
    const entries = await client.log(url, { discoverChangedPaths: true, revisionStart: revisions - 1, revisionEnd: 3 });
    return (1000 * (performance.now() - start)) / entries.length;
  },
};

const task = JSON.parse(process.argv[2]);
probes[task.probe](task).then((figure) => console.log(JSON.stringify(figure)));

// Does one piece of work through the plain calls, with default settings.
const { appendFileSync } = require('node:fs');
const { Client, Transaction } = require('libsvn');
const { report } = require('./report.js');

async function inTurn(items, call) {
  const results = [];
  for (const item of items) results.push(await call(item));
  return results;
}

const work = {
  async log({ url }, client) {
    const entries = await client.log(url, { discoverChangedPaths: true });
    return () =>
      entries.flatMap(({ revision, author, date, message, changedPaths }) => [
        `${revision} ${author} ${Math.floor(date / 1000)} ${message}`,
        ...changedPaths.map(({ path, action }) => `${revision} ${action} ${path}`),
      ]);
  },
  async logs({ urls }, client) {
    const logs = await inTurn(urls, (url) => client.log(url));
    return () => logs.flat().map(({ revision, author, message }) => `${revision} ${author} ${message}`);
  },
  async cat({ urls, options }, client) {
    const contents = await inTurn(urls, (url) => client.cat(url, options));
    return () => contents;
  },
  async diffs({ url, revisions }, client) {
    const diffs = await inTurn(revisions, (change) => client.diff(url, { change }));
    // Over HTTP, the files come in any order.
    return () => diffs.flatMap((diff) => String(diff).split('Index: '));
  },
  async summaries({ url, revisions }, client) {
    const summaries = await inTurn(revisions, (change) => client.diffSummarize(url, { change }));
    return () => summaries.flat().map(({ path, summarizeKind }) => `${path} ${summarizeKind}`);
  },
  async commits({ paths }, client) {
    await inTurn(paths, (path) => {
      appendFileSync(path, 'One more line\n');
      return client.checkin(path, 'Edit');
    });
  },
  async status({ wc }, client) {
    const entries = await client.status(wc, { getAll: true });
    return () => entries.map(({ path, nodeStatus, changedRevision }) => `${path} ${nodeStatus} ${changedRevision}`);
  },
  async checkout({ url, out }, client) {
    await client.checkout(url, out);
  },
  async export({ url, out }, client) {
    await client.export(url, out);
  },
  async list({ url }, client) {
    const entries = await client.list(url, { depth: 'infinity' });
    return () => entries.map(({ reposPath, kind, changedRevision }) => `${reposPath} ${kind} ${changedRevision}`);
  },
  async annotate({ urls }, client) {
    const files = await inTurn(urls, (url) => client.annotate(url));
    return () => files.flat().map(({ lineNumber, revision, line }) => `${lineNumber} ${revision} ${line}`);
  },
  async checkin({ wc }, client) {
    await client.checkin(wc, 'Edit');
  },
  async transaction({ repo, name, isRevision }) {
    const txn = new Transaction(repo, name, { isRevision });
    const contents = txn.changed().map(({ path }) => txn.cat(path));
    return () => contents;
  },
};

report((task) => work[task.work](task, new Client({ configDir: task.configDir })));

// Does one piece of work through the plain calls, with default settings.
const { Client, Transaction } = require('libsvn');
const { report } = require('./report.js');

const work = {
  async log({ url }, client) {
    const entries = await client.log(url, { discoverChangedPaths: true });
    return () =>
      entries.flatMap(({ revision, author, date, message, changedPaths }) => [
        `${revision} ${author} ${Math.floor(date / 1000)} ${message}`,
        ...changedPaths.map(({ path, action }) => `${revision} ${action} ${path}`),
      ]);
  },
  async cat({ urls }, client) {
    const contents = [];
    for (const url of urls) contents.push(await client.cat(url));
    return () => contents;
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
  async annotate({ url }, client) {
    const lines = await client.annotate(url);
    return () => lines.map(({ lineNumber, revision, line }) => `${lineNumber} ${revision} ${line}`);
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

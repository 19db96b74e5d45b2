// A read-only JSON browser on loopback, which shows each user only what the authz file allows.
//   node browser.mjs REPOS-PATH AUTHZ-FILE [PORT]
//   GET /tree/PATH, /log/PATH, /file/PATH or /diff/PATH, each with an optional ?r=REVISION
// It takes the user from the header X-Remote-User, so put it behind a proxy that logs users in and sets that header.
import { isUtf8 } from 'node:buffer';
import { createServer } from 'node:http';
import { basename, posix } from 'node:path';
import { Authz, diffText, Repository } from 'libsvn';

const [reposPath, authzFile, port = 0] = process.argv.slice(2);
if (!authzFile) {
  console.error('Usage: node browser.mjs REPOS-PATH AUTHZ-FILE [PORT]');
  process.exit(2);
}
const repo = Repository.open(reposPath);
const MAX_FILE = 10_000_000;
const MAX_LOG = 100;

const refusal = (status, message) => Object.assign(new Error(message), { status });

/** The four views, for one user. */
function viewsFor(username) {
  // Read for each request, so that an edit counts at once. If that throws, nothing is shown.
  const authz = Authz.open(authzFile);
  const user = { username, repository: basename(repo.path) };
  const mayRead = (path) => authz.access(path, user) !== 'none';

  const changesOf = (root) =>
    root
      .changed()
      .filter(({ path }) => mayRead(path))
      .map(({ copyFrom, ...change }) => ({
        ...change,
        copyFrom: copyFrom && mayRead(copyFrom.path) ? copyFrom : null,
      }));

  function contentOf(root, path) {
    if (root.fileLength(path) > MAX_FILE) throw refusal(413, 'The file is too large');
    return root.cat(path);
  }

  /** A file whose past is hidden looks new, so the diff shows none of the old text. */
  async function diffOf(root, { path, action }) {
    const base = root.basePath(path);
    const oldRoot = base && mayRead(base.path) ? repo.revisionRoot(base.revision) : null;
    const before = oldRoot ? contentOf(oldRoot, base.path) : '';
    const after = action === 'D' ? '' : contentOf(root, path);
    if (before.includes('\0') || after.includes('\0')) return null;
    return diffText(before, after, { labels: [oldRoot ? base.path : '/dev/null', path], encoding: 'utf8' });
  }

  const views = {
    tree: (root, directory) =>
      root
        .list(directory)
        .filter(({ path, reposPath }) => path !== '' && mayRead(reposPath))
        .map(({ path, kind, size }) => ({ name: path, kind, size })),

    log(root, start) {
      const entries = [];
      for (const { path, revision } of root.history(start, { limit: MAX_LOG })) {
        // History ends where it leads into a hidden copy source.
        if (!mayRead(path) || revision === 0) break;
        const past = repo.revisionRoot(revision);
        const access = authz.revisionAccess(past, user);
        const { author, date } = access === 'none' ? { author: null, date: null } : past;
        entries.push({
          revision,
          author,
          date,
          message: access === 'full' ? past.message : null,
          changes: changesOf(past),
        });
      }
      return entries;
    },

    file(root, path) {
      const content = contentOf(root, path);
      const encoding = isUtf8(content) ? 'utf8' : 'base64';
      return { encoding, content: content.toString(encoding) };
    },

    async diff(root, top) {
      const diffs = [];
      for (const change of changesOf(root)) {
        if (change.kind !== 'file' || !`/${change.path}/`.startsWith(posix.join('/', top, '/'))) continue;
        diffs.push({ ...change, diff: await diffOf(root, change) });
      }
      return diffs;
    },
  };
  return { mayRead, views };
}

async function answer({ method, url, headers }) {
  if (method !== 'GET') throw refusal(405, 'This browser only reads');
  const { pathname, searchParams } = new URL(url, 'http://localhost');
  const [, view, ...names] = pathname.split('/');
  const path = decodeURIComponent(names.join('/'));
  // Node reads a header as Latin-1.
  const { mayRead, views } = viewsFor(Buffer.from(headers['x-remote-user'] ?? '', 'latin1').toString());
  // What is hidden gets the same answer as what is not there.
  if (!Object.hasOwn(views, view) || !mayRead(path)) throw refusal(404, 'Not found');
  return views[view](repo.revisionRoot(searchParams.get('r') ?? 'HEAD'), path);
}

/** Subversion's own messages may name what the user must not see, so they go only to the log. */
function failureOf(error) {
  if (error.status) return [error.status, error.message];
  if (['SVN_ERR_FS_NOT_FOUND', 'SVN_ERR_FS_NOT_FILE', 'SVN_ERR_FS_NO_SUCH_REVISION'].includes(error.code)) {
    return [404, 'Not found'];
  }
  if (error instanceof TypeError || error instanceof URIError) return [400, 'The path or the revision is not valid'];
  console.error(error.message);
  return [500, 'See the log of the server'];
}

const server = createServer(async (request, response) => {
  const [status, body] = await answer(request).then(
    (result) => [200, result],
    (error) => failureOf(error),
  );
  response.writeHead(status, { 'content-type': 'application/json', 'x-content-type-options': 'nosniff' });
  response.end(JSON.stringify(status === 200 ? body : { error: body }));
});
server.listen(Number(port), '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));

// log with changed paths, and a recursive list and every file's content at each revision, against svn.
import { XMLParser } from 'fast-xml-parser';
import { Client, joinUrl } from 'libsvn';
import { agree, output } from '../oracle.mjs';

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '',
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  isArray: (name, _path, _leaf, isAttribute) => !isAttribute && ['logentry', 'path', 'entry'].includes(name),
});
const svnXml = (...args) => parser.parse(output('svn', [...args, '--xml']).toString());
const byPath = (a, b) => (a.path < b.path ? -1 : 1);
const time = (text) => (/^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(text) ? new Date(text).getTime() || null : null);

/** How svn writes the control characters that XML cannot hold. */
const xmlSafe = (text) =>
  text?.replace(/[^\P{Cc}\t\n\r\x80-\x9f]/gu, (char) => `?\\${String(char.charCodeAt(0)).padStart(3, '0')}`) ?? null;

const theirEntry = (entry) => ({
  revision: Number(entry.revision),
  author: entry.author ?? null,
  date: time(entry.date),
  message: entry.msg ?? '',
  changedPaths: (entry.paths?.path ?? [])
    .map((path) => ({
      path: path['#text'],
      action: path.action,
      kind: path.kind,
      textModified: path['text-mods'] === 'true',
      propsModified: path['prop-mods'] === 'true',
      copyFrom: path['copyfrom-path'] ? { path: path['copyfrom-path'], revision: Number(path['copyfrom-rev']) } : null,
    }))
    .sort(byPath),
});

const ourEntry = ({ revision, author, date, message, changedPaths }) => ({
  revision,
  author: xmlSafe(author),
  date: date?.getTime() ?? null,
  // svn prints an empty message for a missing one.
  message: xmlSafe(message) ?? '',
  changedPaths: (changedPaths ?? []).toSorted(byPath),
});

const theirDirEntry = ({ name, kind, size, commit }) => ({
  path: name,
  kind,
  size: size === undefined ? null : Number(size),
  changed: [Number(commit.revision), commit.author ?? null, time(commit.date)],
});

const ourDirEntry = ({ path, kind, size, changedRevision, changedAuthor, changedDate }) => ({
  path,
  kind,
  size,
  changed: [changedRevision, changedAuthor, changedDate?.getTime() ?? null],
});

export default async function checkClient({ url, youngest }) {
  const client = new Client();
  await agree(
    'log',
    async () => (await client.log(url, { discoverChangedPaths: true })).map(ourEntry),
    () => (svnXml('log', '-v', url).log.logentry ?? []).map(theirEntry),
  );
  for (let pegRevision = 0; pegRevision <= youngest; pegRevision++) {
    const entries = await agree(
      `list at r${pegRevision}`,
      async () => (await client.list(url, { pegRevision, depth: 'infinity' })).slice(1).map(ourDirEntry),
      () => (svnXml('list', '-R', `${url}@${pegRevision}`).lists.list.entry ?? []).map(theirDirEntry),
    );
    for (const { path, kind } of entries ?? []) {
      if (kind !== 'file') continue;
      await agree(
        `cat of ${path} at r${pegRevision}`,
        () => client.cat(joinUrl(url, path), { pegRevision }),
        () => output('svn', ['cat', `${joinUrl(url, path)}@${pegRevision}`]),
      );
    }
  }
}

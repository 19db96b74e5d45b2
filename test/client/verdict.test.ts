// `committed: false` says that a commit is safe to make again, so it needs proof.
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { Client } from 'libsvn';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { failureOf } from '../support/async';
import { Sandbox, tempDir, writeFiles } from '../support/sandbox';
import { protocols, type Server, startTcpServer } from '../support/servers';
import { svnmucc } from '../support/svn';

const COMMITS: Record<string, (client: Client, url: string) => Promise<unknown>> = {
  async checkin(client, url) {
    const wc = tempDir();
    await client.checkout(url, wc);
    writeFiles(wc, { a: 'changed\n' });
    return client.checkin(wc, 'm');
  },
  import(client, url) {
    const tree = tempDir();
    writeFiles(tree, { b: 'b\n' });
    return client.import(tree, `${url}/new`, 'm');
  },
  mkdir: (client, url) => client.mkdir(`${url}/new`, 'm'),
  copy: (client, url) => client.copy(`${url}/a`, `${url}/b`, { message: 'm' }),
  move: (client, url) => client.move(`${url}/a`, `${url}/b`, { message: 'm' }),
  remove: (client, url) => client.remove(`${url}/a`, { message: 'm' }),
  propset: (client, url) => client.propset('p', 'v', `${url}/a`, { message: 'm' }),
  checkinRemote: (client, url) => client.checkinRemote(url, [{ op: 'mkdir', path: 'new' }], 'm'),
  async 'RaSession.commit'(client, url) {
    const session = await client.openSession(url);
    return session.commit({ 'svn:log': 'm' }, async (editor) => {
      const root = await editor.openRoot();
      await (await root.addDirectory('new')).close();
      await root.close();
    });
  },
};

/** Passes all on, but hangs up on the client when it first asks to finish a commit: at the answer, or once `early`. */
async function losingVerdict(server: Server, early?: () => boolean) {
  let lost = false;
  const proxy = await startTcpServer((client) => {
    const upstream = connect(server.port, '127.0.0.1').on('error', () => client.destroy());
    onTestFinished(() => void upstream.destroy());
    let finishing = false;
    client.on('data', (chunk) => {
      upstream.write(chunk);
      if (lost || !/^MERGE |\( close-edit /m.test(chunk.toString('latin1'))) return;
      lost = finishing = true;
      if (early) vi.waitUntil(early, 20_000).finally(() => client.destroy());
    });
    upstream.on('data', (chunk) => (finishing ? client.destroy() : client.write(chunk))).on('end', () => client.end());
  });
  onTestFinished(proxy.stop);
  return (repo: string) => server.urlOf(repo).replace(`:${server.port}`, `:${proxy.port}`);
}

describe.each(['file', 'svn', 'http'])('over %s', (protocol) => {
  let server: Server;
  beforeAll(async () => {
    server = await protocols[protocol]();
  });
  afterAll(() => server.stop());

  test("a hook's refusal is proof", async () => {
    const box = new Sandbox({ a: 'a\n' });
    box.hook('pre-commit', 'echo Not today >&2; exit 1');
    for (const [name, commit] of Object.entries(COMMITS)) {
      const { committed, message } = await failureOf(commit(new Client(server.options), server.urlOf(box.repo)));
      expect([name, committed, message]).toEqual([name, false, expect.stringContaining('Not today')]);
    }
    expect(box.youngest()).toBe(1);
  });

  test('so is the refusal of a change that another commit has overtaken', async () => {
    const box = new Sandbox({ a: 'a\n' });
    const client = new Client(server.options);
    const url = server.urlOf(box.repo);
    for (const path of ['early', 'late']) {
      const overtake = () => void svnmucc('-m', 'First', 'mkdir', `${box.url}/${path}`);
      const error = await failureOf(
        client.mkdir(`${url}/${path}`, {
          getLogMessage: () => (path === 'early' && overtake()) || 'Second',
          onNotify: ({ action }) => path === 'late' && action === 'commitFinalizing' && overtake(),
        }),
      );
      expect([path, error.committed]).toEqual([path, false]);
    }
    expect(box.youngest()).toBe(3);
  });

  test.skipIf(protocol === 'file').each(Object.keys(COMMITS))('%s whose answer is lost is unknown', async (name) => {
    const box = new Sandbox({ a: 'a\n' });
    const urlOf = await losingVerdict(server);
    const error = await failureOf(COMMITS[name](new Client(server.options), urlOf(box.repo)));
    await vi.waitFor(() => expect(box.youngest()).toBe(2), 20_000);
    expect(error.committed).toBe('unknown');
  });

  test.runIf(protocol === 'http')("a hook's refusal of the request sent again is no proof", async () => {
    const box = new Sandbox({ a: 'a\n' });
    const urlOf = await losingVerdict(server, () => existsSync(join(box.repo, 'db/first')));
    // The first run lets the commit land, and the second refuses once it has.
    box.hook(
      'pre-commit',
      `cd "$1/db"
      if mkdir first; then until [ -d second ]; do sleep 0.05; done; exit 0; fi
      mkdir second; until [ "$(svnlook youngest "$1")" = 2 ]; do sleep 0.05; done; echo Gone >&2; exit 1`,
    );
    const error = await failureOf(COMMITS.mkdir(new Client(server.options), urlOf(box.repo)));
    expect([error.message, box.youngest(), error.committed]).toEqual([expect.stringContaining('Gone'), 2, 'unknown']);
  });
});

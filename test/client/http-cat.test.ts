// Over HTTP, a file's properties and its content are two requests, and anything can happen between them.
import { Client } from 'libsvn';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { failureOf } from '../support/async';
import { Sandbox } from '../support/sandbox';
import { alice, type Server, startApache, startProxy } from '../support/servers';
import { svn } from '../support/svn';

let server: Server;
let proxy: Awaited<ReturnType<typeof startProxy>>;

beforeAll(async () => {
  server = await startApache();
});
afterEach(() => proxy.stop());
afterAll(() => server.stop());

/** A client with a kept connection to a new repository, through a proxy that lists its requests. */
async function connected(content = 'one $Rev$\n', props: Record<string, string> = {}) {
  const box = new Sandbox({ 'a.txt': content, 'b.txt': 'other\n' });
  for (const [name, value] of Object.entries(props)) svn('propset', name, value, box.path('a.txt'));
  box.commit();
  const requests: string[] = [];
  const traffic: { beforeGet?: (request: string) => string | undefined } = {};
  proxy = await startProxy(server, (chunk) => {
    const request = chunk.toString('latin1');
    const method = /^([A-Z]+) \S+ HTTP/.exec(request)?.[1];
    if (method) requests.push(method);
    return method === 'GET' ? traffic.beforeGet?.(request) : undefined;
  });
  const url = `${proxy.urlOf(box.repo)}/a.txt`;
  const client = new Client(alice);
  await client.cat(url);
  requests.length = 0;
  return {
    box,
    client,
    url,
    requests,
    traffic,
    read: () => client.cat(url, { encoding: 'utf8', getProps: true }),
    expected: (...args: string[]) => svn('cat', `${box.url}/a.txt`, ...args),
    /** Commits `change` once, while the next request for content is on its way. */
    meanwhile(change: () => unknown) {
      traffic.beforeGet = () => {
        traffic.beforeGet = undefined;
        change();
        box.commit();
        return undefined;
      };
    },
  };
}

test('a cat at HEAD takes two requests, and a stream, which cannot be taken back, three', async () => {
  const { client, url, requests, read, expected } = await connected('one $Rev$\n', { 'svn:keywords': 'Rev' });
  expect((await read()).content).toBe(expected());
  expect(requests.splice(0)).toEqual(['PROPFIND', 'GET']);
  expect((await client.catStream(url, { encoding: 'utf8' }).toArray()).join('')).toBe(expected());
  expect(requests).toEqual(['OPTIONS', 'PROPFIND', 'GET']);
});

test.each([0, 1, 100_000])('new content of %i lines never gets the old properties', async (lines) => {
  const { box, read, expected, meanwhile } = await connected();
  meanwhile(() => {
    box.write({ 'a.txt': 'two $Rev$\n'.repeat(lines) });
    svn('propset', 'svn:keywords', 'Rev', box.path('a.txt'));
  });
  const { content, props } = await read();
  expect(box.youngest()).toBe(2);
  expect(content).toBe(expected());
  expect({ ...props }).toEqual({ 'svn:keywords': 'Rev' });
  expect(proxy.sockets).toHaveLength(1);
});

test('new content that the old properties do not allow is no error', async () => {
  const { box, read, expected, meanwhile } = await connected('one\n', { 'svn:eol-style': 'CRLF' });
  meanwhile(() => {
    svn('propdel', 'svn:eol-style', box.path('a.txt'));
    box.write({ 'a.txt': `${'two\n'.repeat(100_000)}three\r\n` });
  });
  expect((await read()).content).toBe(expected());
  expect(box.youngest()).toBe(3);
});

test('a change of properties alone leaves the file as it was when the call began', async () => {
  const { box, read, expected, meanwhile } = await connected();
  meanwhile(() => svn('propset', 'svn:keywords', 'Rev', box.path('a.txt')));
  expect(await read()).toEqual({ content: expected('-r', '1'), props: {} });
  expect((await read()).content).toBe(expected('-r', '2'));
});

test('a file that is deleted meanwhile fails as any missing file does', async () => {
  const { box, url, read, meanwhile } = await connected();
  meanwhile(() => svn('delete', box.path('a.txt')));
  const { code } = await failureOf(read());
  expect(code).toBe((await failureOf(new Client({ ...alice, connectionPool: false }).cat(url))).code);
});

test('a front end that serves something else at plain URLs is noticed once', async () => {
  const { requests, traffic, read, expected } = await connected();
  traffic.beforeGet = (request) => (request.includes('!svn') ? request : request.replace('a.txt', 'b.txt'));
  expect([(await read()).content, (await read()).content]).toEqual([expected(), expected()]);
  expect(requests.filter((method) => method === 'GET')).toHaveLength(3);
});

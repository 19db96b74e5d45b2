// Loads dumps, and compares what the library reads from each with what Subversion's programs do. It always takes one
// of its own making, and also each *.dump in the folder that LIBSVN_TEST_DUMPS names.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { beforeAll, describe, test } from 'vitest';
import { BareRepo, eventfulRepo } from '../support/history';
import { tempDir } from '../support/sandbox';
import { bytesOf } from '../support/svn';
import admin from './checks/admin.mjs';
import client from './checks/client.mjs';
import mirror from './checks/mirror.mjs';
import parse from './checks/parse.mjs';
import root from './checks/root.mjs';

function ownDump() {
  const file = join(tempDir(), 'eventful.dump');
  writeFileSync(file, bytesOf('svnadmin', ['dump', '-q', eventfulRepo().path]));
  return file;
}

const folder = process.env.LIBSVN_TEST_DUMPS;
const others = folder ? readdirSync(folder).filter((name) => name.endsWith('.dump')) : [];
if (folder && others.length === 0) throw new Error(`There is no dump in ${folder}`);
const dumps = [ownDump(), ...others.map((name) => resolve(folder as string, name))];

describe.each(dumps.map((dump) => [basename(dump), dump]))('%s', (_name, dump) => {
  let repo: BareRepo;
  beforeAll(() => {
    repo = new BareRepo();
    bytesOf('svnadmin', ['load', '-q', '--bypass-prop-validation', repo.path], { input: readFileSync(dump) });
  });

  // Each throws on a difference.
  test.each(Object.entries({ admin, client, mirror, parse, root }))(
    '%s agrees with Subversion',
    async (_check, check) => {
      await check({ dump, repo: repo.path, url: repo.url, youngest: repo.youngest(), scratch: tempDir() });
    },
  );
});

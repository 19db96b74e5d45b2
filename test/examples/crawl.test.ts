import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, runNode } from '../support/child';
import { BareRepo, put } from '../support/history';

test('the crawler prints the tree that svnlook prints, with sizes', async () => {
  const repo = new BareRepo();
  repo.commit('mkdir', 'trunk', 'mkdir', 'trunk/empty', put('trunk/naïve 修正.txt', 'abc'));
  repo.commit(put('z.txt', 'z'));
  const crawl = async (...args: string[]) =>
    (await runNode([join(projectRoot, 'examples/crawl.mjs'), repo.path, ...args])).stdout;
  const withSizes = (tree: string) =>
    tree.replace('修正.txt', '$&  (3 bytes, r1)').replace('z.txt', '$&  (1 bytes, r2)');
  expect(await crawl()).toBe(withSizes(repo.look('tree')));
  expect(await crawl('1')).toBe(withSizes(repo.look('tree', '-r1')));
});

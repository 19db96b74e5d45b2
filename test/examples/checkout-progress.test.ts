import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, runNode } from '../support/child';
import { readFiles, Sandbox, tempDir } from '../support/sandbox';

test('the progress bar fills as the checkout goes', async () => {
  const box = new Sandbox({ 'a.txt': 'a', 'dir/b.txt': 'b' });
  const wc = tempDir();
  const { stdout } = await runNode([join(projectRoot, 'examples/checkout-progress.mjs'), box.url, wc]);
  expect(stdout.match(/\d\/\d/g)).toEqual(['1/3', '2/3', '3/3']);
  expect(stdout).toContain(`[${'#'.repeat(30)}] 3/3\nChecked out revision 1.`);
  expect(readFiles(wc)).toEqual(readFiles(box.wc));
});

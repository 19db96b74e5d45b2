import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, runNode } from '../support/child';
import { tempDir } from '../support/sandbox';

test('the demo shows a refusal, a commit and the log, and cleans up', async () => {
  const TMPDIR = tempDir();
  const exit = await runNode([join(projectRoot, 'examples/demo.mjs')], { env: { TMPDIR } });
  expect(exit).toMatchObject({ code: 0, stderr: '' });
  expect(exit.stdout).toMatch(
    /Refused\..*hello\.txt has tabs.*Accepted as r1.*r1 \| dev1 \| .* \| Add hello\.txt\n {2}A \/hello\.txt\n$/s,
  );
  expect(readdirSync(TMPDIR)).toEqual([]);
});

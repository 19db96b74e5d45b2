import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { projectRoot, runNode } from '../support/child';
import { BareRepo, put } from '../support/history';
import { readFiles, tempDir, writeFiles } from '../support/sandbox';
import { PASSWORDS, startSvnserve } from '../support/servers';

test('the CI step checks out, and then lists what is new', async () => {
  const repo = new BareRepo();
  repo.commit('mkdir', 'trunk', put('trunk/a', '1'));
  const server = await startSvnserve();
  onTestFinished(server.stop);
  const folder = join(tempDir(), 'build');
  const args = [join(projectRoot, 'examples/ci-step.mjs'), `${server.urlOf(repo.path)}/trunk`, folder, 'alice'];
  const build = () => runNode(args, { env: { ...process.env, SVN_PASSWORD: PASSWORDS.alice } });
  expect(await build()).toMatchObject({ code: 0, stdout: 'Version 1\nThis is the first build here\n' });

  writeFiles(folder, { a: 'patched by the build', 'a.o': '' });
  repo.commit('-m', 'Fix a\n\nAt length', put('trunk/a', '2'));
  repo.commit('mkdir', 'elsewhere');
  expect(await build()).toMatchObject({ code: 0, stdout: 'Version 3\nr2 alice: Fix a\n  M /trunk/a\n' });
  expect(readFiles(folder)).toEqual({ a: '2' });
  expect(await build()).toMatchObject({ code: 0, stdout: 'Version 3\n' });
});

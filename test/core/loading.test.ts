// When no addon loads, the error names the cause and the cure.
import { cpSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { projectRoot, runNode, writeScript } from '../support/child';
import { tempDir, writeFiles } from '../support/sandbox';

const platform = `${process.platform}-${process.arch}`;
const loadIn = async (file: string, env = {}) => (await runNode([file], { env })).stderr;

/** The package with these files in place of its addons. Gives its entry point. */
function packageWith(files: Record<string, string>) {
  const root = tempDir();
  for (const name of ['dist', 'package.json']) cpSync(join(projectRoot, name), join(root, name), { recursive: true });
  writeFiles(root, files);
  return join(root, 'dist/index.js');
}

const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

test.each([
  ['libsvn', 'cjs'],
  ['libsvn', 'esm'],
  ['libsvn/hooks', 'cjs'],
  ['libsvn/notify', 'cjs'],
] as const)('%s, bundled as %s, asks to be left external', async (entry, format) => {
  const script = writeScript(`require('${entry}');`, 'app.cjs');
  // The program's own package.json is then where ours would be.
  writeFileSync(join(dirname(script), 'package.json'), '{ "name": "app" }');
  const outfile = join(dirname(script), 'out/bin', format === 'esm' ? 'app.mjs' : 'app.cjs');
  const banner = { js: format === 'esm' ? REQUIRE : '' };
  buildSync({ entryPoints: [script], bundle: true, platform: 'node', format, banner, outfile, logLevel: 'error' });
  const printed = await loadIn(outfile);
  expect(printed).toMatch(/^Error: .*bundled into another file.*--external:libsvn/m);
  expect(printed).not.toMatch(/apt-get/);
});

test('a package with no addon for this platform says so, and how to build one', async () => {
  const printed = await loadIn(packageWith({ 'prebuilds/aix-ppc64/svn_client.node': '' }));
  expect(printed).toContain(`the package has none for ${platform}.`);
  expect(printed).toMatch(/apt-get install libsvn-dev.*npm rebuild libsvn/s);
});

test('each addon that does not load gives its reason, and LIBSVN_USE tries one alone', async () => {
  const entry = packageWith({
    [`prebuilds/${platform}/svn_client.node`]: 'damaged',
    [`prebuilds/${platform}/svn_repos.node`]: 'damaged',
    [`prebuilds/bundled/${platform}/svn.node`]: 'damaged',
  });
  const tried = async (env: object) =>
    [...(await loadIn(entry, env)).matchAll(/^With the (\w+) Subversion: .*\.node: \w/gm)].map(([, use]) => use);
  expect(await tried({})).toEqual(['system', 'bundled']);
  expect(await tried({ LIBSVN_USE: 'system' })).toEqual(['system']);
  expect(await tried({ LIBSVN_USE: 'bundled' })).toEqual(['bundled']);
  expect(await loadIn(entry, { LIBSVN_USE: 'own' })).toContain("LIBSVN_USE must be 'bundled' or 'system', not 'own'");
});

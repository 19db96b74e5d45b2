// Makes dist/ from lib/: declarations with tsc, and JavaScript with esbuild.
const { execFileSync } = require('node:child_process');
const { readdirSync, rmSync } = require('node:fs');
const { join } = require('node:path');

// Before esbuild loads, which takes note of the folder.
process.chdir(join(__dirname, '../..'));
const { build } = require('esbuild');
const { settings, writeBundles } = require('./bundles.js');

/** `libsvn/notify` is not bundled. */
function writeNotify() {
  const notify = readdirSync('lib/notify', { recursive: true }).filter((name) => name.endsWith('.ts'));
  // These share no state with the bundles, so libsvn/notify may have copies of its own.
  const shared = ['lib/core/checks.ts', 'lib/core/options.ts', 'lib/hooks/server.ts', 'lib/hooks/stderr.ts'];
  const entryPoints = [...shared, ...notify.map((name) => `lib/notify/${name}`)];
  return build({ ...settings, entryPoints, outbase: 'lib', outdir: 'dist' });
}

async function main() {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly'], { stdio: 'inherit' });
  await writeBundles();
  await writeNotify();
}

// tsc and esbuild have printed their own errors.
main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});

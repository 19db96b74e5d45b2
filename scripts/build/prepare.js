// npm's prepare step, in a clone: for `npm install`, `npm pack` and an install from a git URL. It builds what a
// tarball carries, with the addon prebuilt for this platform's Subversion. It installs no system package.
const { spawnSync } = require('node:child_process');
const { cpSync, existsSync, readdirSync, readFileSync, rmSync } = require('node:fs');
const { svnPrefix } = require('../install/build-settings.js');
const { buildAddon, bundledDigest, compileTypeScript, fail } = require('./steps.js');
const { installAdvice } = require('../install/system-packages.js');

const foldersIn = (path) => (existsSync(path) ? readdirSync(path).map((name) => `${path}/${name}`) : []);

/** Of what was built before, keeps only the self-contained addons that `npm run dist` made from this very source. */
function dropOldAddons() {
  const digest = bundledDigest();
  for (const folder of foldersIn('prebuilds/bundled')) {
    const stamp = `${folder}/.built`;
    if (folder.endsWith('/licences') || (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest)) continue;
    console.error(`Leaving out ${folder}, which is out of date. "npm run dist" makes it anew.`);
    rmSync(folder, { recursive: true });
  }
  const hasBundled = foldersIn('prebuilds/bundled').length > 1;
  for (const folder of foldersIn('prebuilds')) {
    if (!(hasBundled && folder === 'prebuilds/bundled')) rmSync(folder, { recursive: true });
  }
}

compileTypeScript();
dropOldAddons();
if (process.env.npm_command === 'publish' && !existsSync('prebuilds/bundled')) fail('Run "npm run dist" first.');
if (svnPrefix()) {
  buildAddon();
  for (const name of ['svn_client.node', 'svn_repos.node']) {
    const prebuilt = `prebuilds/${process.platform}-${process.arch}/${name}`;
    cpSync(`build/Release/${name}`, prebuilt);
    spawnSync('strip', ['-x', prebuilt]);
  }
} else {
  // After a plain install, `npm test` sets up the rest. A consumer gets the same advice from the install step.
  const report = ['pack', 'publish'].includes(process.env.npm_command) ? fail : console.error;
  report(`The addon was not built, since Subversion's headers are missing:\n${installAdvice([])}`);
}

// npm's prepare step, in a clone: for `npm install`, `npm pack` and an install from a git URL. It builds what a
// tarball carries, with the addon prebuilt for this platform. It installs no system package.
const { spawnSync } = require('node:child_process');
const { cpSync, rmSync } = require('node:fs');
const { svnPrefix } = require('../install/build-settings.js');
const { buildAddon, compileTypeScript, fail } = require('./steps.js');
const { installAdvice } = require('../install/system-packages.js');

compileTypeScript();
rmSync('prebuilds', { recursive: true, force: true });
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

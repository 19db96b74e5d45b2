// npm's install step: keeps the prebuilt addon if it loads here, and otherwise builds one. It installs nothing else.
const { spawnSync } = require('node:child_process');
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { installAdvice } = require('./system-packages.js');

process.chdir(join(__dirname, '../..'));

// In a process of its own, since an addon for another system may do worse than throw.
const loads = () => spawnSync(process.execPath, ['dist/index.js'], { stdio: 'ignore' }).status === 0;

function builds() {
  const { nodeHeaders, svnPrefix } = require('./build-settings.js');
  const gyp = ['rebuild', '--jobs=max', '--loglevel=error', ...nodeHeaders()];
  return Boolean(svnPrefix()) && spawnSync('node-gyp', gyp, { stdio: 'inherit' }).status === 0;
}

// A clone is built by the prepare step, which comes next.
const isClone = existsSync('lib');
// The command has no "#!" line, for Windows' sake. A shell runs it all the same, but not every other program does.
const command = readFileSync('bin/svnnotify', 'utf8');
if (!isClone && process.platform !== 'win32' && !command.startsWith('#!')) {
  writeFileSync('bin/svnnotify', `#!/bin/sh\n${command}`);
}

if (!isClone && (process.env.LIBSVN_PREFIX || !loads()) && !builds()) {
  console.error(
    `libsvn has no prebuilt addon that loads here, and could not build one. It needs Subversion 1.14 or later with its headers, and a C++ compiler:\n${installAdvice([])}`,
  );
  process.exitCode = 1;
}

// Lints and format-checks all code, and type-checks the source. With --write, fixes what can be fixed.
const { spawnSync } = require('node:child_process');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');

process.chdir(join(__dirname, '../..'));
const write = process.argv.includes('--write');
const native = readdirSync('native', { recursive: true })
  .filter((file) => /\.(cc|h)$/.test(file))
  .map((file) => join('native', file));

const checks = [
  ['node_modules/.bin/biome', 'check', '--error-on-warnings', ...(write ? ['--write'] : [])],
  ['clang-format', ...(write ? ['-i'] : ['--dry-run', '-Werror']), ...native],
  ...(write ? [] : ['.', 'deps'].map((project) => ['node_modules/.bin/tsc', '--noEmit', '--project', project])),
];
const failed = checks.filter(([command, ...args]) => spawnSync(command, args, { stdio: 'inherit' }).status !== 0);
for (const [command] of failed) console.error(`Failed: ${command}`);
process.exitCode = failed.length > 0 ? 1 : 0;

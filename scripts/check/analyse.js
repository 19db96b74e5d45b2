// Builds the addon with cmake-js, and checks it.
//   node scripts/check/analyse.js address [VITEST ARGUMENTS]   the tests, under AddressSanitizer and UBSan
//   node scripts/check/analyse.js thread [VITEST ARGUMENTS]    the concurrency tests, under ThreadSanitizer
//   node scripts/check/analyse.js tidy                         clang-tidy
const { execFileSync, spawnSync } = require('node:child_process');
const { mkdtempSync, readdirSync, readFileSync, rmSync } = require('node:fs');
const { availableParallelism, tmpdir } = require('node:os');
const { join, resolve } = require('node:path');
const { nodeFolder } = require('../install/build-settings.js');

process.chdir(join(__dirname, '../..'));
const [kind, ...vitestArguments] = process.argv.slice(2);
const folder = `build-${kind}`;

function cmake(command, ...args) {
  const all = [
    command,
    '--directory=native',
    `--out=${resolve(folder)}`,
    '--prefer-make',
    '--log-level=error',
    ...args,
  ];
  const env = { ...process.env, npm_config_nodedir: nodeFolder() };
  execFileSync('node_modules/.bin/cmake-js', all, { env, stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Gives the exit status. Reports go to files, so that one from a child process that a test expects to fail counts. */
function testWith({ sanitize, runtime, variable, options, wrapper = [], tests = [] }) {
  console.log(`Building with -fsanitize=${sanitize}`);
  cmake('configure', `--CDSANITIZE=${sanitize}`);
  cmake('build', `--parallel=${availableParallelism()}`);

  const reports = mkdtempSync(join(tmpdir(), 'libsvn-sanitizer-'));
  const library = (name) => execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();
  const env = {
    ...process.env,
    LIBSVN_BUILD: join(folder, 'Release'),
    // Node is not instrumented, so the runtime must be loaded first, with the C++ library whose throws it intercepts.
    LD_PRELOAD: `${library(runtime)} ${library('libstdc++.so')}`,
    [variable]: `${options}:log_path=${reports}/report`,
    UBSAN_OPTIONS: `print_stacktrace=1:log_path=${reports}/report`,
  };
  const [command, ...args] = [
    ...wrapper,
    process.execPath,
    'node_modules/vitest/vitest.mjs',
    'run',
    ...tests,
    ...vitestArguments,
  ];
  const { status } = spawnSync(command, args, { env, stdio: 'inherit' });
  const found = readdirSync(reports).map((name) => readFileSync(join(reports, name), 'utf8'));
  rmSync(reports, { recursive: true });
  for (const report of found) console.error(report);
  return found.length > 0 ? 1 : (status ?? 1);
}

const checks = {
  // Node does not free everything at exit. bench/soak.ts looks for leaks.
  address: () =>
    testWith({
      sanitize: 'address,undefined',
      runtime: 'libasan.so',
      variable: 'ASAN_OPTIONS',
      options: 'detect_leaks=0',
    }),
  thread: () =>
    testWith({
      sanitize: 'thread',
      runtime: 'libtsan.so',
      variable: 'TSAN_OPTIONS',
      // It cannot see how V8 and APR synchronise, so it watches only our code.
      options: 'ignore_noninstrumented_modules=1:report_thread_leaks=0:report_signal_unsafe=0',
      // Its memory layout does not survive a new kernel's address randomisation.
      wrapper: ['setarch', '--addr-no-randomize'],
      tests: [
        'test/core',
        'test/client/connection-pool',
        'test/client/lent-connections',
        'test/client/history',
        'test/ra',
      ],
    }),
  tidy() {
    cmake('configure');
    return spawnSync('run-clang-tidy', ['-quiet', '-p', folder], { stdio: 'inherit' }).status ?? 1;
  },
};

if (!Object.hasOwn(checks, kind)) throw new Error(`Expected one of: ${Object.keys(checks).join(', ')}`);
process.exitCode = checks[kind]();

// Installs the package outside the checkout in each way that a user can, and runs it there.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'libsvn package '));
const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

function install(name, source, ...flags) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, allowScripts: { libsvn: true } }));
  run(project, 'npm', 'install', source, ...flags);
  return project;
}

/** The demo's job, as a body that both module systems and TypeScript can run. */
const JOB = `
async function main() {
  const folder = process.argv[2] ?? '';
  const repo = Repository.create(folder + '/repo');
  installHook(repo.path, 'pre-commit', 'hook.cjs');
  const client = new Client({ username: 'dev1' });
  await client.checkout(repo.url, folder + '/wc');
  await client.mkdir(folder + '/wc/trunk');
  const refusal = await client.checkin(folder + '/wc', '').catch((error) => error instanceof SvnError && error.message);
  await client.checkin(folder + '/wc', 'Add trunk');
  const [entry] = await client.log(repo.url);
  console.log(String(refusal).includes('Write a message'), entry?.message, typeof Notifier);
}
main();`;
const NAMES = { libsvn: 'Client, Repository, SvnError', 'libsvn/hooks': 'installHook', 'libsvn/notify': 'Notifier' };
const withImports =
  Object.entries(NAMES)
    .map(([from, names]) => `import { ${names} } from '${from}';\n`)
    .join('') + JOB;
const withRequire =
  Object.entries(NAMES)
    .map(([from, names]) => `const { ${names} } = require('${from}');\n`)
    .join('') + JOB;
const HOOK =
  "require('libsvn/hooks').preCommit((txn, { reject }) => { if (!txn.message) reject('Write a message'); });";

function exercise(project) {
  const files = {
    'hook.cjs': HOOK,
    'job.mjs': withImports,
    'job.cjs': withRequire,
    'typed-esm.mts': withImports,
    'typed-cjs.cts': withImports,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);
  run(
    project,
    'npm',
    'install',
    '--ignore-scripts',
    ...['typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`),
  );
  run(
    project,
    'npx',
    'tsc',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'typed-esm.mts',
    'typed-cjs.cts',
  );

  let folder;
  for (const script of ['job.mjs', 'job.cjs', 'typed-esm.mjs', 'typed-cjs.cjs']) {
    folder = mkdtempSync(join(scratch, 'job-'));
    assert.equal(run(project, process.execPath, script, folder), 'true Add trunk function\n');
  }
  const mail = ['--to', 'dev@example.com', '--from', 'svn@example.com', '--dry-run'];
  assert.match(
    run(project, 'npx', '--no', '--', 'svnnotify', '-p', join(folder, 'repo'), '-r', '1', ...mail),
    /^Subject: .*Add trunk/m,
  );
  writeFileSync(join(folder, 'wc/new.txt'), 'Look at this\n');
  run(project, 'svn', 'add', join(folder, 'wc/new.txt'));
  assert.match(run(project, 'npx', '--no', '--', 'svnreview', join(folder, 'wc'), '-m', 'Please', ...mail), /new\.txt/);
}

const packageIn = (project) => join(project, 'node_modules/libsvn');

const checks = {
  'the tarball, with no install script and so no compiler'(tarball) {
    const project = install('prebuilt', tarball, '--ignore-scripts');
    exercise(project);
    run(project, 'npm', 'rebuild', 'libsvn');
    assert.ok(!existsSync(join(packageIn(project), 'build')), 'The install step built, though the prebuilt addon fits');
  },

  'the tarball where its addon does not fit: a message without headers, and a build with them'(tarball) {
    const project = install('source', tarball, '--ignore-scripts');
    const prebuilds = join(packageIn(project), 'prebuilds');
    writeFileSync(join(prebuilds, readdirSync(prebuilds)[0], 'svn_client.node'), 'For another system');
    const advice = /apt-get install libsvn-dev.*dnf install subversion-devel.*brew install subversion.*LIBSVN_PREFIX/s;
    assert.match(
      spawnSync(process.execPath, ['-e', "require('libsvn')"], { cwd: project, encoding: 'utf8' }).stderr,
      advice,
    );
    const env = { ...process.env, LIBSVN_PREFIX: scratch };
    const failed = spawnSync('npm', ['rebuild', 'libsvn'], { cwd: project, env, encoding: 'utf8' });
    assert.notEqual(failed.status, 0);
    assert.match(failed.stderr, advice);
    run(project, 'npm', 'rebuild', 'libsvn');
    exercise(project);
  },

  'a git URL, which has only what is committed'() {
    exercise(
      install(
        'git',
        `git+${pathToFileURL(root).href.replace(/\/$/, '')}#${run(root, 'git', 'rev-parse', 'HEAD').trim()}`,
      ),
    );
  },
};

try {
  run(root, 'npm', 'pack', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  for (const [name, check] of Object.entries(checks)) {
    check(tarball);
    console.log(`Installs and runs from ${name}`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

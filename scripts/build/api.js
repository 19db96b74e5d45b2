// Generates the API reference (docs/api/) from the doc comments, and the API report (api/) from the declarations.
// With --check, it changes nothing and fails if either is out of date, so that a break cannot slip in.
const { execFileSync, spawnSync } = require('node:child_process');
const { cpSync, mkdirSync, mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');

const root = join(__dirname, '../..');
process.chdir(root);
const fresh = mkdtempSync(join(tmpdir(), 'libsvn-api-'));
const ENTRY_POINTS = { libsvn: 'dist', 'libsvn-hooks': 'dist/hooks', 'libsvn-notify': 'dist/notify' };

mkdirSync(join(fresh, 'api'));
for (const [name, folder] of Object.entries(ENTRY_POINTS)) {
  const quiet = { default: { logLevel: 'none' } };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: join(root, folder, 'index.d.ts'),
      compiler: { tsconfigFilePath: join(root, 'tsconfig.json') },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        // The classes that hold the Client's methods are not exported themselves.
        includeForgottenExports: true,
        reportFileName: name,
        reportFolder: join(fresh, 'api'),
        reportTempFolder: fresh,
      },
      messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
    },
  });
  if (
    !Extractor.invoke(config, {
      localBuild: true,
      messageCallback: (message) => {
        message.handled = message.logLevel !== 'error';
      },
    }).succeeded
  )
    process.exit(1);
}
execFileSync('node_modules/.bin/typedoc', ['--out', join(fresh, 'docs/api')], { stdio: 'inherit' });

for (const folder of ['api', 'docs/api']) {
  if (!process.argv.includes('--check')) {
    rmSync(folder, { recursive: true, force: true });
    cpSync(join(fresh, folder), folder, { recursive: true });
  } else if (spawnSync('diff', ['-ru', folder, join(fresh, folder)], { stdio: 'inherit' }).status !== 0) {
    console.error(`${folder}/ is out of date. If the change breaks no program, run "npm run api".`);
    process.exitCode = 1;
  }
}
rmSync(fresh, { recursive: true });

// Makes dist/ from lib/: declarations with tsc, and JavaScript with esbuild.
//
// A hook pays at every commit for each file that Node loads and each line that it parses. So what `libsvn/hooks`
// imports is one small bundle, and the rest of `libsvn` is another. Each module is in exactly one, and runs when it is
// first needed. `libsvn/notify` is not bundled.
const { execFileSync } = require('node:child_process');
const { readdirSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const { build } = require('esbuild');

process.chdir(join(__dirname, '..'));
const ENTRY_POINTS = ['lib/index.ts', 'lib/hooks/index.ts'];
const settings = { platform: 'node', target: 'node20', format: 'cjs', packages: 'external', logLevel: 'warning' };

/** What each module imports, and what each entry point exports. */
async function analyse() {
  const options = { bundle: true, format: 'esm', write: false, metafile: true, outdir: 'dist' };
  return (await build({ ...settings, ...options, entryPoints: ENTRY_POINTS })).metafile;
}

/** The bundle of each module. A `require` in the source marks what a hook loads only if it needs it. */
function assignBundles(inputs) {
  const forHooks = new Set(['lib/hooks/index.ts']);
  for (const module of forHooks) {
    for (const { path, kind, external } of inputs[module].imports)
      if (kind === 'import-statement' && !external) forHooks.add(path);
  }
  const modules = Object.keys(inputs).filter((module) => module.startsWith('lib/'));
  return new Map(modules.map((module) => [module, forHooks.has(module) ? 'hooks.bundle.js' : 'rest.bundle.js']));
}

/** A bundle exports a loader for each of its modules that is used from outside it. */
function writeBundle(name, bundles, inputs) {
  const isForeign = (module) => bundles.has(module) && bundles.get(module) !== name;
  const importedBy = (module) => inputs[module].imports.map(({ path }) => path);
  const used = new Set([...ENTRY_POINTS, ...[...bundles.keys()].filter(isForeign).flatMap(importedBy)]);
  const loaders = [...used]
    .filter((module) => bundles.get(module) === name)
    .map((module) => `exports['${module}'] = () => require('./${module}');`);
  const foreignModules = {
    name: 'foreign modules',
    setup({ onLoad, onResolve }) {
      onResolve({ filter: /\.bundle\.js$/ }, () => ({ external: true }));
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const module = relative('.', path);
        return isForeign(module)
          ? { contents: `module.exports = require('./${bundles.get(module)}')['${module}']();` }
          : null;
      });
    },
  };
  const stdin = { contents: loaders.join('\n'), resolveDir: '.' };
  // In dist/core/, since lib/core/addon.ts finds the package from its own folder.
  return build({ ...settings, bundle: true, stdin, plugins: [foreignModules], outfile: `dist/core/${name}` });
}

function writeEntryPoint({ entryPoint, exports: names }, bundles) {
  const file = entryPoint.replace(/^lib(.*)ts$/, 'dist$1js');
  const lines = [
    `const loaded = require('./${relative(dirname(file), 'dist/core')}/${bundles.get(entryPoint)}')['${entryPoint}']();`,
    // esbuild renames a class that refers to itself.
    "for (const [value, item] of Object.entries(loaded)) if (typeof item === 'function') Object.defineProperty(item, 'name', { value });",
    // Spelt out, since that is how `import` finds the names in a CommonJS module.
    ...names.map((name) => `exports.${name} = loaded.${name};`),
  ];
  writeFileSync(file, `${lines.join('\n')}\n`);
}

function writeNotify() {
  const notify = readdirSync('lib/notify', { recursive: true }).filter((name) => name.endsWith('.ts'));
  // These two hold no state, so libsvn/notify may have copies of its own.
  const entryPoints = ['lib/core/checks.ts', 'lib/core/options.ts', ...notify.map((name) => `lib/notify/${name}`)];
  return build({ ...settings, entryPoints, outbase: 'lib', outdir: 'dist' });
}

async function main() {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly'], { stdio: 'inherit' });
  const { inputs, outputs } = await analyse();
  const bundles = assignBundles(inputs);
  for (const name of new Set(bundles.values())) await writeBundle(name, bundles, inputs);
  for (const output of Object.values(outputs)) writeEntryPoint(output, bundles);
  await writeNotify();
}

// tsc and esbuild have printed their own errors.
main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});

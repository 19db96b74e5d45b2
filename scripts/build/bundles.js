// Bundles `libsvn` and `libsvn/hooks`.
//
// A hook pays at every commit for each file that Node loads, each line that it parses and each module that is wrapped
// in a function. So the modules are joined into a few flat files, by when they are needed. Each is in exactly one.
const { readdirSync, readFileSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const { build } = require('esbuild');

/**
 * Each bundle has these modules and all that they import, unless an earlier bundle has it. What a module gets with
 * `require` is loaded only on demand, and must be listed here.
 */
const BUNDLES = {
  // In dist/core/, since lib/core/load-addon.ts finds the package from its own folder.
  'dist/core/transaction.bundle.js': ['lib/repos/transaction.ts', 'lib/repos/authz.ts'],
  'dist/core/repository.bundle.js': ['lib/repos/index.ts'],
  'dist/core/async.bundle.js': ['lib/core/results.ts', 'lib/core/input.ts', 'lib/repos/admin.ts'],
  'dist/core/freeze.bundle.js': ['lib/repos/freeze.ts'],
  'dist/hooks/index.js': ['lib/hooks/index.ts'],
  'dist/hooks/launch.js': ['lib/hooks/launch.ts'],
  'dist/index.js': ['lib/index.ts'],
};
/** Finding and loading these as packages would add a twentieth to a hook's time. */
const INLINED = ['bindings', 'file-uri-to-path'];

const settings = { platform: 'node', target: 'node20', format: 'cjs', logLevel: 'warning' };

/** What each module imports and exports. */
async function analyse() {
  const entryPoints = readdirSync('lib', { recursive: true })
    .filter((name) => name.endsWith('.ts') && !name.startsWith('notify'))
    .map((name) => `lib/${name}`);
  const options = { bundle: true, packages: 'external', format: 'esm', write: false, metafile: true, outdir: 'dist' };
  const { inputs, outputs } = (await build({ ...settings, ...options, entryPoints })).metafile;
  const ownImports = (module) => inputs[module].imports.filter(({ path }) => entryPoints.includes(path));
  return new Map(
    Object.values(outputs).map(({ entryPoint, exports }) => [entryPoint, { exports, imports: ownImports(entryPoint) }]),
  );
}

function assignBundles(modules) {
  const bundleOf = new Map();
  for (const [bundle, roots] of Object.entries(BUNDLES)) {
    const members = new Set(roots);
    for (const module of members) {
      if (bundleOf.has(module)) continue;
      bundleOf.set(module, bundle);
      for (const { path, kind } of modules.get(module).imports) if (kind === 'import-statement') members.add(path);
    }
  }
  return bundleOf;
}

/** An entry point exports its names, spelt out, since that is how `import` finds them in a CommonJS module. */
function entryPointSource(module, names) {
  return [
    `import * as entry from './${module}';`,
    ...names.map((name) => `exports.${name} = entry.${name};`),
    // esbuild renames a class that refers to itself.
    "for (const [value, item] of Object.entries(exports)) if (typeof item === 'function') Object.defineProperty(item, 'name', { value });",
  ].join('\n');
}

/** Any other bundle exports a function for each module that is used from outside it. */
function sharedSource(bundle, modules, bundleOf) {
  const outsiders = [...bundleOf.keys()].filter((module) => bundleOf.get(module) !== bundle);
  const used = new Set(outsiders.flatMap((module) => modules.get(module).imports.map(({ path }) => path)));
  return [...used]
    .filter((module) => bundleOf.get(module) === bundle)
    .map((module, i) => {
      const fields = modules.get(module).exports.map((name) => `${name}: module${i}.${name}`);
      return `import * as module${i} from './${module}';\nexports['${module}'] = () => ({ ${fields} });`;
    })
    .join('\n');
}

/** The plugin that turns the import of another bundle's module into a `require` of that bundle. */
function otherBundles(bundle, modules, bundleOf) {
  const fromBundle = (file) => relative(dirname(bundle), file).replace(/^(?!\.)/, './');
  const load = (module) => `require('${fromBundle(bundleOf.get(module))}')['${module}']()`;
  const setup = ({ onLoad, onResolve }) => {
    onResolve({ filter: /\.bundle\.js$/ }, () => ({ external: true }));
    onResolve({ filter: /^[^.]/ }, ({ path }) => (INLINED.includes(path) ? null : { external: true }));
    onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
      const file = relative('.', join(resolveDir, path));
      if (kind !== 'require-call' || !resolveDir.startsWith(join(process.cwd(), 'lib'))) return null;
      const module = [`${file}.ts`, `${file}/index.ts`].find((name) => modules.has(name));
      if (!module) return { path: fromBundle(file), external: true };
      if (!bundleOf.has(module)) throw new Error(`${module} is loaded on demand, so it must be listed in BUNDLES`);
      return { path: module, namespace: 'on-demand' };
    });
    onLoad({ filter: /./, namespace: 'on-demand' }, ({ path }) => ({ contents: `module.exports = ${load(path)};` }));
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const module = relative('.', path);
      if (bundleOf.get(module) === bundle) return null;
      return { contents: `export const { ${modules.get(module).exports} } = ${load(module)};` };
    });
  };
  return { name: 'other bundles', setup };
}

function licenceOf(name) {
  const folder = dirname(require.resolve(name));
  const file = readdirSync(folder).find((entry) => entry.startsWith('LICENSE'));
  return `/*! ${name}\n${readFileSync(join(folder, file), 'utf8')}*/`;
}

async function writeBundles() {
  const modules = await analyse();
  const bundleOf = assignBundles(modules);
  for (const [bundle, [root]] of Object.entries(BUNDLES)) {
    const contents = bundle.endsWith('.bundle.js')
      ? sharedSource(bundle, modules, bundleOf)
      : entryPointSource(root, modules.get(root).exports);
    await build({
      ...settings,
      bundle: true,
      stdin: { contents, resolveDir: '.' },
      plugins: [otherBundles(bundle, modules, bundleOf)],
      footer: { js: bundle === bundleOf.get('lib/core/load-addon.ts') ? INLINED.map(licenceOf).join('\n') : '' },
      logOverride: { 'commonjs-variable-in-esm': 'silent' },
      outfile: bundle,
    });
  }
}

module.exports = { settings, writeBundles };

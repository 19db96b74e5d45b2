import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, runNode, writeScript } from './support/child';
import { writeFiles } from './support/sandbox';

const pages = ['README.md', ...readdirSync(join(projectRoot, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, text: readFileSync(join(projectRoot, page), 'utf8') }));

test('every TypeScript example in the docs compiles under --strict', async () => {
  const examples = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], i) => [`${page}-${i + 1}.mts`, `${code}export {};\n`]),
  );
  expect(examples.length).toBeGreaterThan(10);
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', types: ['node'] };
  const folder = dirname(writeScript(JSON.stringify({ compilerOptions }), 'tsconfig.json'));
  symlinkSync(join(projectRoot, 'node_modules/@types'), join(folder, 'node_modules/@types'));
  writeFiles(folder, Object.fromEntries(examples));
  const { code, stdout } = await runNode([join(projectRoot, 'node_modules/typescript/bin/tsc')], {
    cwd: folder,
    timeout: 0,
  });
  expect([stdout, code]).toEqual(['', 0]);
}, 300_000);

test('every link in the docs leads to a file', () => {
  const links = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https?:|#)([^)# ]+)[)#]/g)].map(([, link]) => join(projectRoot, dirname(page), link)),
  );
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((link) => !existsSync(link))).toEqual([]);
});

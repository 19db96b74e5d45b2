// For a longer run: MISHAP_SEEDS=200 npm test -- mishaps
import { Client } from 'libsvn';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/seeded.mjs';
import { checkout, diskOf, movedUrl, repo, Scene, stateOf } from './project';

const SEEDS = Array.from({ length: Number(process.env.MISHAP_SEEDS ?? 20) }, (_, index) => index + 1);
const client = new Client();

function afterABuild(seed: number) {
  const { pick, below } = seededRandom(seed);
  const [url, revision] = [
    `${pick([repo.url, repo.url, movedUrl])}/${pick(['trunk', 'trunk', 'branch'])}`,
    pick([2, 3]),
  ];
  const scene = new Scene(checkout(`${repo.url}/trunk`, '-r', pick(['1', '3'])), pick);
  const names = Array.from({ length: 1 + below(6) }, () => pick(Object.keys(scene.mishaps)));
  for (const name of names) scene.mishaps[name]();
  return { scene, url, revision, story: `${names.join(', ')}; then to ${url}@${revision}` };
}

const fresh = new Map<string, object>();
function freshState(url: string, revision: number) {
  const key = `${url}@${revision}`;
  if (!fresh.has(key)) fresh.set(key, stateOf(checkout(url, '-r', String(revision))));
  return fresh.get(key);
}

test.each(SEEDS)('with clean, it ends equal to a fresh checkout (seed %i)', async (seed) => {
  const { scene, url, revision, story } = afterABuild(seed);
  const outside = diskOf(scene.outside);
  const outcome = await client.ensureCheckout(url, scene.wc, { revision, clean: true });
  expect(stateOf(scene.wc), story).toEqual(freshState(url, revision));
  expect(outcome, story).toMatchObject({ revision, conflicts: [], skipped: [] });
  expect(diskOf(scene.outside), story).toEqual(outside);
});

const editsIn = (wc: string) => new Set(JSON.stringify(diskOf(wc)).match(/edit-\d+\./g));

test.each(SEEDS)('without clean, it comes through and loses no edit (seed %i)', async (seed) => {
  const { scene, url, revision, story } = afterABuild(seed + 1000);
  const [edits, outside] = [editsIn(scene.wc), diskOf(scene.outside)];
  const outcome = await client.ensureCheckout(url, scene.wc, { revision }).catch((error) => error.result ?? error);
  expect(editsIn(scene.wc), story).toEqual(edits);
  expect(diskOf(scene.outside), story).toEqual(outside);
  expect(outcome, story).toMatchObject({ revision });
});

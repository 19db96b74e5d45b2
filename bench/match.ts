// This library against a peer. Every run is a new process, so no side has a warm cache, and the sides take turns.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readFiles, tempDir } from '../test/support/sandbox';
import { median, printRow, rounds, runTask } from './measure';
import type { Stage } from './stage';

type Run = () => { ms: number; data: string[] } | Promise<{ ms: number; data: string[] }>;

export interface Match {
  name: string;
  peer: string;
  /** The least ratio that we aim at. */
  target?: number;
  /** Sets the work up, and gives our run and the peer's. */
  prepare(stage: Stage): [Run, Run] | Promise<[Run, Run]>;
}

const SCRIPTS = { pysvn: 'contestants/with_pysvn.py', 'node-svn-ultimate': 'contestants/node-svn-ultimate.js' };

export interface Work {
  task: object;
  /** Untimed, before each run. */
  before?(): void;
  /** The data, for work whose result is on disk. */
  after?(): string[];
}

export function match(
  name: string,
  peer: keyof typeof SCRIPTS,
  target: number | undefined,
  setUp: (stage: Stage) => Work | Promise<Work>,
): Match {
  // Each side has a set-up of its own, since a commit costs more the more have gone before it.
  const runner = async (stage: Stage, script: string): Promise<Run> => {
    const { task, before, after } = await setUp(stage);
    return () => {
      before?.();
      const { ms, data } = runTask(script, { ...task, configDir: stage.configDir });
      return { ms, data: after?.() ?? data };
    };
  };
  const prepare: Match['prepare'] = async (stage) => [
    await runner(stage, 'contestants/libsvn.js'),
    await runner(stage, SCRIPTS[peer]),
  ];
  return { name, peer, target, prepare };
}

/** A checkout or an export, whose data is the tree that it writes. */
export function writingTree(work: string, url: string): Work {
  const out = join(tempDir(), 'out');
  return {
    task: { work, url, out },
    before: () => rmSync(out, { recursive: true, force: true }),
    after: () => Object.entries(readFiles(out)).map(String),
  };
}

/** Our median and the peer's. */
async function play({ name, peer, prepare }: Match, stage: Stage) {
  const runs = await prepare(stage);
  const times: number[][] = [[], []];
  for (const round of rounds()) {
    const data: string[][] = [];
    for (const side of round % 2 ? [1, 0] : [0, 1]) {
      const result = await runs[side]();
      times[side].push(result.ms);
      data[side] = result.data.sort();
    }
    assert.ok(data[0].length > 0, `${name}: no data`);
    assert.ok(isDeepStrictEqual(data[0], data[1]), `${name}: the data differs from that of ${peer}`);
  }
  return times.map(median);
}

export async function playAll(matches: Match[], stage: Stage, wanted: (name: string) => boolean) {
  const chosen = matches.filter(({ name, peer }) => wanted(`${name} ${peer}`));
  if (chosen.length > 0) printRow(['Work', 'Peer', 'Peer, ms', 'libsvn, ms', 'Ratio', 'Target'], true);
  for (const match of chosen) {
    const { name, peer, target } = match;
    const [ours, theirs] = await play(match, stage);
    const verdict = target ? `${target}${theirs / ours < target ? ', missed' : ''}` : '';
    printRow([name, peer, theirs.toFixed(0), ours.toFixed(0), (theirs / ours).toFixed(2), verdict]);
  }
}

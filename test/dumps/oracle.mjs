import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { SvnError } from 'libsvn';

/** A program's exact output. Throws if it fails. */
export const output = (program, args, input) =>
  execFileSync(program, args, { input, stdio: 'pipe', maxBuffer: 2 ** 30 });

/**
 * Asserts that `ours` gives what `theirs` gives or, where Subversion's program fails, an SvnError with its first code.
 * Returns the value, if there is one.
 */
export async function agree(what, ours, theirs) {
  let expected;
  try {
    expected = theirs();
  } catch (failure) {
    const code = /\b[EW](\d{6}):/.exec(failure.stderr)?.[1];
    if (!code) throw failure;
    const hasCode = (error) => error instanceof SvnError && error.chain[0].errno === Number(code);
    await assert.rejects(async () => ours(), hasCode, `${what} should fail with E${code}`);
    return undefined;
  }
  const actual = await ours();
  try {
    assert.deepEqual(actual, expected);
  } catch (error) {
    throw new Error(`${what}: ${error.message}`);
  }
  return actual;
}

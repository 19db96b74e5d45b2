// Subversion's own programs, from which tests take their expected values.
import { execFileSync, spawnSync } from 'node:child_process';
import { XMLParser } from 'fast-xml-parser';

/** Runs a program and gives its exact output. A failure throws, with the program's standard error. */
export function bytesOf(program: string, args: string[], options: { input?: string | Buffer; cwd?: string } = {}) {
  return execFileSync(program, args, { stdio: 'pipe', maxBuffer: 2 ** 30, ...options });
}

export const svn = (...args: string[]) => bytesOf('svn', ['--non-interactive', ...args]).toString();
export const svnlook = (...args: string[]) => bytesOf('svnlook', args).toString();
export const svnadmin = (...args: string[]) => bytesOf('svnadmin', args).toString();
export const svnmucc = (...args: string[]) => bytesOf('svnmucc', ['--non-interactive', ...args]).toString();

/** Runs an svn that may fail. It reads no terminal: `input` answers its questions. */
export function svnOutcome(first: string | { input: string }, ...rest: string[]) {
  const [args, options] = typeof first === 'string' ? [['--non-interactive', first, ...rest], {}] : [rest, first];
  const { status, stdout, stderr } = spawnSync('svn', args, { encoding: 'utf8', detached: true, ...options });
  return { status, output: stdout + stderr };
}

const LISTS = new Set(['logentry', 'path', 'entry', 'property', 'target']);
const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '',
  textNodeName: 'text',
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  isArray: (name, _path, _leaf, isAttribute) => !isAttribute && LISTS.has(name),
});

/** `svn ... --xml`, parsed. Attributes are plain keys, and the text of an element that has any is `text`. */
export const svnXml = (...args: string[]) => parser.parse(svn(...args, '--xml'));

/** The lines of `svn status`, with paths relative to `wc`. */
export const statusLines = (wc: string, ...args: string[]) =>
  bytesOf('svn', ['status', ...args], { cwd: wc })
    .toString()
    .split('\n')
    .filter(Boolean);

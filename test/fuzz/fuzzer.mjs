// Calls every function in a plan with wrong things in every position. Before each call it writes what it is about to
// do to `last-call`, for fuzz.test.ts to show if the process dies. Any error is fine but one of libsvn's assertions.
import { cpSync, mkdirSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { seededRandom } from '../support/seeded.mjs';
import { AUTHZ, spoiled, valueMaker, wrongThings } from './values.mjs';

const { callables, wanted, folder, template, seed, rounds } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const require = createRequire(import.meta.url);
const libsvn = require('libsvn');
const random = seededRandom(seed);
const lastCall = openSync(join(folder, 'last-call'), 'w');
const findings = new Set();
let calls = 0;

/** A fresh copy of the repository and working copy, deep enough that `..` is still in the folder. */
function freshFixture() {
  const home = join(folder, 'outer/inner');
  process.chdir(folder);
  rmSync(join(folder, 'outer'), { recursive: true, force: true, maxRetries: 5 });
  mkdirSync(home, { recursive: true });
  cpSync(template, home, { recursive: true });
  process.chdir(home);
  libsvn.setAdmDir('.svn');
  const repository = libsvn.Repository.open('repo');
  return {
    repository,
    repo: repository.path,
    url: repository.url,
    wc: join(home, 'wc'),
    txn: repository.listTransactions()[0],
  };
}

const mailOptions = { to: 'dev@example.com', from: 'svn@example.com', sendmail: '/bin/true' };
const selves = {
  Authz: () => libsvn.Authz.parse(AUTHZ),
  Client: () => new libsvn.Client(),
  RaSession: ({ url }) => new libsvn.Client().openSession(url),
  Repository: ({ repo }) => libsvn.Repository.open(repo),
  Root: ({ repository }) => repository.revisionRoot(2),
  Transaction: ({ repository }) => repository.beginTxn({ author: 'dev1' }),
  SvnError: () => new libsvn.SvnError([{ code: 'E', errno: 1, message: '' }]),
  Notifier: ({ repo }) => new (require('libsvn/notify').Notifier)({ reposPath: repo, revision: 2, ...mailOptions }),
};

function invoke({ entry, owner, name, kind }, self, args, genuine) {
  const exported = require(entry)[owner ?? name];
  const key = name.startsWith('Symbol.') ? Symbol[name.slice('Symbol.'.length)] : name;
  if (kind === 'constructor') return new exported(...args);
  if (kind === 'function') return exported(...args);
  if (kind === 'getter') return Reflect.get(exported.prototype, key, self);
  return (kind === 'static' ? exported : genuine)[key].apply(self, args);
}

async function finish(result) {
  const value = await result;
  let items = 0;
  if (value?.[Symbol.asyncIterator]) for await (const _ of value) if (++items > 100) break;
  return value;
}

/** Makes one call. Gives a promise only if the call did, since a hook's handler would run at the first await. */
function attempt(callable, self, args, genuine = self) {
  const shown = inspect(args, {
    maxStringLength: 120,
    breakLength: Number.POSITIVE_INFINITY,
    showProxy: true,
    depth: 3,
  });
  const description = `${callable.owner ?? ''}.${callable.name}${self === genuine ? '' : ' on a wrong this'} ${shown}`;
  writeSync(lastCall, description.slice(0, 2000).padEnd(2000), 0);
  calls++;
  const judge = (error) => {
    if (error instanceof libsvn.SvnError && error.has('SVN_ERR_ASSERTION_FAIL'))
      findings.add(`${description}: ${error.message}`);
  };
  try {
    const result = invoke(callable, self, args, genuine);
    if (!(result instanceof Promise) && !result?.[Symbol.asyncIterator]) return undefined;
    // It has no end of its own, but must come to one when told to.
    const timer = callable.name === 'watchLog' ? setTimeout(() => result.return(), 20) : undefined;
    return finish(result)
      .catch(judge)
      .finally(() => clearTimeout(timer));
  } catch (error) {
    return judge(error);
  }
}

function argumentsFor(callable, fixture) {
  const make = valueMaker(random, fixture, callable.owner, (type, object) => exercise(type, object, fixture));
  const args = random
    .pick(callable.overloads)
    .map(({ name, optional, shape }) => (optional && random.below(4) === 0 ? undefined : make(shape, name)));
  if (callable.name === 'sendForReview') Object.assign(args[1], mailOptions);
  return args;
}

const oneSpoiled = (args, fixture) =>
  args.length > 0 && random.below(2) ? spoiled(args, random.pick(wrongThings(fixture)), random) : args;

/** Random calls on an editor or reporter that a callback was handed, and on the editors that those give. */
async function exercise(type, object, fixture) {
  const handed = [{ type, object }];
  for (let left = random.below(12); left > 0; left--) {
    const current = random.below(4) ? handed.at(-1) : random.pick(handed);
    const methods = callables.filter(({ owner }) => owner === current.type && owner && !selves[owner]);
    if (methods.length === 0) return;
    const method = random.pick(methods);
    const args = argumentsFor(method, fixture);
    const result = await attempt(method, current.object, random.below(4) ? args : oneSpoiled(args, fixture));
    if (result) handed.push({ type: method.returns, object: result });
  }
}

/** Each wrong thing in each position and as `this`, and then plausible calls with at most one part wrong. */
function* trials(callable, fixture) {
  const positions = Math.max(...callable.overloads.map((parameters) => parameters.length));
  for (const wrong of wrongThings(fixture)) {
    for (let position = 0; position < positions; position++) {
      yield { args: Object.assign(argumentsFor(callable, fixture), { [position]: wrong }) };
    }
  }
  if (callable.owner)
    for (const wrong of [null, 5, {}, new libsvn.Client(), fixture.repository])
      yield { args: argumentsFor(callable, fixture), wrong };
  for (let round = 0; round < (positions > 0 ? rounds : 2); round++)
    yield { args: oneSpoiled(argumentsFor(callable, fixture), fixture) };
}

for (const callable of wanted.map((index) => callables[index])) {
  const needsSelf = callable.kind === 'method' || callable.kind === 'getter';
  // The rest are handed to callbacks, and `exercise` reaches them.
  if (needsSelf && !selves[callable.owner] && !require(callable.entry)[callable.owner]) continue;
  const fixture = freshFixture();
  const self = needsSelf ? await selves[callable.owner](fixture) : undefined;
  for (const trial of trials(callable, fixture)) {
    const pending = attempt(callable, 'wrong' in trial ? trial.wrong : self, trial.args, self);
    if (pending) await pending;
  }
  // Windows cannot delete the files of an open repository.
  for (const open of [self, fixture.repository]) await open?.close?.();
}
writeSync(1, JSON.stringify({ calls, findings: [...findings] }));
process.exit(0);

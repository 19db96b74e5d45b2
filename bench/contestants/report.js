/**
 * Times `work` on the task in argv, and prints the time and the data. `work` resolves to a function that puts its
 * results in the form that all contestants share, which is not timed.
 */
async function report(work) {
  const task = JSON.parse(process.argv[2]);
  const start = performance.now();
  const data = await work(task);
  const ms = performance.now() - start;
  process.stdout.write(JSON.stringify({ ms, data: data?.().map(String) ?? [] }));
}

module.exports = { report };

const { readFileSync } = require('node:fs');

/** MiB by which the resident memory peaks above where it starts, by the kernel's mark, which no sampling can miss. */
async function growth(work) {
  const before = process.memoryUsage.rss();
  await work();
  // Not maxRSS, which also counts the process that forked this one.
  const [, peakKib] = /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  return (peakKib * 1024 - before) / 2 ** 20;
}

module.exports = { growth };

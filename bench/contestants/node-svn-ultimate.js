const { promisify } = require('node:util');
const { commands } = require('node-svn-ultimate');
const { report } = require('./report.js');

report(async ({ urls, configDir }) => {
  const contents = [];
  for (const url of urls)
    contents.push(await promisify(commands.cat)(url, { params: [`--config-dir "${configDir}"`] }));
  return () => contents;
});

#!/usr/bin/env node
require('../dist/notify/cli/svnreview.js');

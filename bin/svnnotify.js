#!/usr/bin/env node
require('../dist/notify/cli/svnnotify.js');

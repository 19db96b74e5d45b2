#!/bin/sh
//bin/sh -c :; [ -x "${0%/*}/node" ] && exec "${0%/*}/node" "$0" "$@"; exec node "$0" "$@"

// The line above is for sh, and a comment to Node. Hooks have no PATH, so "env node" would look only in /usr/bin.
// This finds the node beside a global install, as under nvm, or else in sh's own wider default PATH.
require('../dist/notify/cli/svnnotify.js');

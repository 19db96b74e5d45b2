// The kernel cannot start an arm64 program, so this Node's children go through qemu too.
process.execPath = require('node:path').join(__dirname, 'arm-node');

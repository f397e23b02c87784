/** `npm start`'s `red.js`: Node-RED's own, closed to other sites, and tied to its launcher. */
const RED = require('node-red');
const { STOP_DEADLINE_MS } = require('./node-red');
const { keepOtherSitesOut } = require('./other-sites');

const { init } = RED;
/** @param {import('node:http').Server} server @param {Parameters<typeof init>[1]} settings */
function initPrivately(server, settings) {
  keepOtherSitesOut(server);
  init.call(RED, server, settings);
}
Object.assign(RED, { init: initPrivately });

// However the launcher ends, its pipes close. The log then has no reader.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
process.stdin.resume().once('close', () => {
  setTimeout(() => process.exit(1), STOP_DEADLINE_MS);
  process.emit('SIGTERM');
});

require(require.resolve('node-red/red.js'));

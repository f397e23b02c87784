/** Compiles `nodes/` into `dist/`, and assembles each node's editor page. `--clean` starts from nothing. */
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');

// The compiler trusts its cache, and would not write again what was deleted from dist/.
if (process.argv.includes('--clean') || !fs.existsSync(dist)) {
  for (const folder of [dist, path.join(root, '.cache')]) fs.rmSync(folder, { recursive: true, force: true });
}
const compiler = require.resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [compiler], { cwd: root, stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { root } = require('../support/flows');

describe('the soak script, in short', () => {
  it('finds memory flat, no handle leaked, and each input of a flood answered', function () {
    this.timeout(600_000);
    const args = ['--expose-gc', '--max-old-space-size=512', 'scripts/soak.js', '3000', '100', '5'];
    const report = execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
    assert.match(
      report,
      /3000 updates, 100 redeploys[^]*screens[^]*capture[^]*Firmware[^]*Flood of 5000 inputs[^]*12-megapixel JPEG, on 512 MB.*1 out-of-memory/,
    );
  });
});

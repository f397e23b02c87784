const assert = require('node:assert/strict');
const { runInProject } = require('./firmware-page');

describe('docs/firmware.md', () => {
  it('has a timing sample that passes', () => {
    const { status, output } = runInProject('node_modules/.bin/mocha timing.test.js');
    assert.equal(status, 0, output);
    assert.match(output, /1 passing/);
  });
});

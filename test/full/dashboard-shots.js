/** What the browser tests of lcd-draw and the dashboards share. */
const path = require('node:path');
const { screenshot } = require('../support/browser');
const { root } = require('../support/flows');

/** As markup, this would raise a page error. */
const MARKUP = '<img src=x onerror="throw 1">';
const forDocs = process.env.DOCS_IMAGES === '1';

function illustrate(target, name, isInDocs = true) {
  const file = path.join(root, 'docs', 'images', `${name}.png`);
  return forDocs && isInDocs ? target.screenshot({ path: file }) : screenshot(target, name);
}

module.exports = { forDocs, illustrate, MARKUP };

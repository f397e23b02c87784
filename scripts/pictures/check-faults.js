/** A board for each finding about how it was described, or about what it was meant to show. */
const { built, CARD, mono } = require('./bench');

/** A legal board whose right half is mirrored, with what `checkBoard` says of it. */
function mirroredHalf() {
  const { boardFromFlow, checkBoard, planBoard } = built('index');
  /** @type {import('./bench').Loose[]} */
  const planned = planBoard('hd61202-128x64');
  const flow = planned.map((node) => (node.cs === 1 ? { ...node, adc: 0 } : node));
  return { png: boardFromFlow(flow).send(CARD, { scale: 2 }).png, findings: checkBoard(flow) };
}

/** @type {Record<string, import('./bench').Scene>} */
module.exports = {
  'wrong-picture': { code: 'wrong-picture', shoot: mirroredHalf },
  'unknown-setting': {
    code: 'unknown-setting',
    shoot: () => mono({ 'HD61202U 1': { cs: undefined, CS: 1 } }).send(CARD),
  },
  'misspelt-key': {
    code: 'misspelt-key',
    shoot: () => mono().send(CARD, { temprature: 60 }),
  },
};

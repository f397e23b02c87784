/**
 * Floods Node-RED on a machine that reports 512 MB. Run as a program with a flood's name, it prints
 * how the inputs were answered, and the most memory that it added with its child processes.
 */
const os = require('node:os');
const jpeg = require('jpeg-js');
const { photograph } = require('../bench/inputs');
const { boardFlow, sideBySide, startEmbedded } = require('../lib/embedded');
const { peakResident, settledMemory, withChildren } = require('../lib/meters');

/**
 * @typedef {import('../lib/embedded').Loose} Loose
 * @typedef {object} Flood
 * @property {string} board An example.
 * @property {number} boards
 * @property {string} entry The type of the nodes that get the inputs.
 * @property {number} inputs For each board.
 * @property {number} [burst] How many of them come in one turn of the event loop.
 * @property {() => (n: number) => Loose} maker Its own memory is not counted, but each input's is.
 */

const HEAP_MB = 512;

/** @param {number} width @param {number} height */
function photos(width, height) {
  const { data } = jpeg.encode(photograph(width, height, 1), 80);
  return () => ({ payload: Buffer.from(data) });
}

/** @type {Record<string, Flood>} */
const FLOODS = {
  'Eight boards, 60 lists of 20,000 ops each': {
    board: 'hd61202-128x64',
    boards: 8,
    entry: 'lcd-host',
    inputs: 60,
    burst: 2,
    maker: () => () => ({
      payload: {
        ops: Array.from({ length: 20_000 }, (_, at) => ({ cs: [0], rs: 1, write: at & 255 })),
      },
    }),
  },
  'Three boards, 100 raw XGA frames each': {
    board: 'hd66350-xga',
    boards: 3,
    entry: 'lcd-tcon',
    inputs: 100,
    maker: () => (n) => ({
      payload: { width: 1024, height: 768, data: Buffer.alloc(3 * 1024 * 768, n) },
    }),
  },
  '300 readings to an XGA board': {
    board: 'lab-monitor-xga',
    boards: 1,
    entry: 'lcd-draw',
    inputs: 300,
    burst: 300,
    maker: () => (n) => ({ topic: 'machine', payload: { load: n % 97, memory: n % 89 } }),
  },
  'A 12-megapixel JPEG': {
    board: 'hd66350-xga',
    boards: 1,
    entry: 'lcd-tcon',
    inputs: 1,
    maker: () => photos(4000, 3000),
  },
  'Twenty 2-megapixel JPEGs': {
    board: 'hd66350-xga',
    boards: 1,
    entry: 'lcd-tcon',
    inputs: 20,
    maker: () => photos(1920, 1080),
  },
};

/** @param {Flood} flood */
async function run({ board, boards, entry, inputs, burst = 1, maker }) {
  os.totalmem = () => 512 * 2 ** 20;
  const nodeRed = await startEmbedded();
  const flow = sideBySide(Array(boards).fill(boardFlow(board)))
    .filter(({ type }) => !type.startsWith('ui-'))
    .map((node) => (node.type === 'lcd-draw' ? { ...node, burst: 'each' } : node));
  const ids = flow.filter(({ type }) => type === entry).map(({ id }) => id);
  await nodeRed.deploy(flow);
  const make = maker();
  /** @type {Record<string, number>} */
  const outcomes = {};
  const { resident } = await settledMemory();
  const peak = await peakResident(async () => {
    const ends = [];
    for (let n = 0; n < inputs; n++) {
      for (const id of ids) ends.push(nodeRed.finish(make(n), id));
      if ((n + 1) % burst === 0) await new Promise(setImmediate);
    }
    for (const code of await Promise.all(ends)) outcomes[code] = (outcomes[code] ?? 0) + 1;
    await settledMemory();
  }, withChildren);
  console.log(JSON.stringify({ addedMb: Math.round(peak - resident), outcomes }));
  process.exit();
}

if (require.main === module) void run(FLOODS[process.argv[2]]);
module.exports = { FLOODS, HEAP_MB };

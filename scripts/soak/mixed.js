/**
 * `npm run soak:mixed [-- minutes]`: every kind of work at once, at a steady pace. It never asks
 * for a garbage collection, so it shows the memory that a user would see. It fails if the last
 * quarter's resident memory lies well above the second's.
 */
const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const jpeg = require('jpeg-js');
const { photograph } = require('../bench/inputs');
const { boardFlow, sideBySide, startEmbedded } = require('../lib/embedded');
const { quantile } = require('../lib/meters');
const { SCENARIOS } = require('./scenarios');

const MB = 2 ** 20;
const PARTS = 12;
const MAX_GROWTH_MB = 15;
const minutes = Number(process.argv[2] ?? 60);

async function main() {
  const nodeRed = await startEmbedded({ withDashboard: true });
  const xga = boardFlow('lab-monitor-xga').filter(({ type }) => !type.startsWith('ui-'));
  const flow = sideBySide([...SCENARIOS.map((scenario) => scenario.flow), xga]);
  const idsOf = (/** @type {string} */ type) =>
    flow.filter((node) => node.type === type).map(({ id }) => id);
  const [grayDraw, xgaDraw] = idsOf('lcd-draw');
  const [[host], [capture]] = ['lcd-host', 'lcd-capture'].map(idsOf);
  const photo = jpeg.encode(photograph(640, 480, 1), 80).data;
  let pictures = 0;
  let errors = 0;
  nodeRed.onAnswer = ({ error }) => void (error ? errors++ : pictures++);
  await nodeRed.deploy(flow);

  /** @param {number} ms @param {(n: number) => unknown} act */
  function every(ms, act) {
    let count = 0;
    setInterval(() => act(count++), ms);
  }
  const reading = (/** @type {number} */ n) => ({
    topic: 'machine',
    payload: { load: n % 97, memory: (n * 7) % 89 },
  });
  every(200, (n) => nodeRed.post(reading(n), grayDraw));
  every(1000, (n) => nodeRed.post(reading(n), xgaDraw));
  every(500, (n) => nodeRed.post(SCENARIOS[0].input(n) ?? {}, host));
  every(10_000, () => nodeRed.post({ payload: Buffer.from(photo) }, host));
  every(10_000, () => nodeRed.post({}, capture));
  every(1000, async () => (await fetch(`${nodeRed.url}/lcd/soak.png`)).arrayBuffer());
  every(120_000, (n) => {
    const ours = flow.filter(({ type }) => type.includes('lcd'));
    ours[(7 * n) % ours.length].name = `Round ${n}`;
    return nodeRed.deploy(flow, n % 3 ? 'nodes' : 'full');
  });

  const medians = [];
  for (let part = 1; part <= PARTS; part++) {
    const samples = [];
    for (const endMs = performance.now() + (minutes * 60_000) / PARTS; performance.now() < endMs;) {
      await sleep(1000);
      samples.push(process.memoryUsage());
    }
    const resident = samples.map(({ rss }) => rss / MB);
    const leastHeap = Math.min(...samples.map(({ heapUsed }) => heapUsed / MB));
    medians.push(quantile(resident));
    console.log(
      `Minute ${Math.round((part * minutes) / PARTS)}: ${quantile(resident).toFixed(0)} MB resident, ` +
        `at most ${quantile(resident, 1).toFixed(0)}; at least ${leastHeap.toFixed(1)} MB of heap; ` +
        `${pictures} pictures, ${errors} errors`,
    );
  }
  const growth = quantile(medians.slice(9)) - quantile(medians.slice(3, 6));
  assert.ok(growth < MAX_GROWTH_MB, `memory has grown by ${growth.toFixed(0)} MB`);
  process.exit();
}

void main();

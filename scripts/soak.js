/**
 * `npm run soak [-- updates redeploys floodSeconds]`: fails if memory or handles grow with use, or
 * if a flood leaves an input unanswered or takes too much memory.
 */
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { setTimeout: sleep } = require('node:timers/promises');
const { budget } = require('../dist/runtime/budget');
const { startEmbedded } = require('./lib/embedded');
const { peakResident, quantile, settledMemory } = require('./lib/meters');
const { pages, SCENARIOS } = require('./soak/scenarios');
const { FLOODS, HEAP_MB } = require('./soak/small-machine');

/** @typedef {import('./bench/measures').NodeRed} NodeRed */

const [updates = 100_000, redeploys = 500, floodSeconds = 60] = process.argv.slice(2).map(Number);
const STAGES = 5;
/** Compiled code and caches still grow a little after the first stage. */
const MAX_GROWTH_MB = 3;
const FLOOD_PER_SECOND = 1000;
const MAX_FLOOD_MB = 300;
const MAX_ON_SMALL_MACHINE_MB = 200;

const handles = () => process.getActiveResourcesInfo().sort().join(' ');

/**
 * Resolves with the panel's next picture.
 * @param {NodeRed} nodeRed @param {object | undefined} input
 * @returns {Promise<import('./lib/embedded').Loose>}
 */
function nextPicture(nodeRed, input) {
  return new Promise((resolve, reject) => {
    nodeRed.onAnswer = (answer) => {
      // Pictures that come by themselves may be under way at a deploy.
      if (answer.error && answer.error.code !== 'stopped') reject(new Error(answer.error.message));
      if (answer.lcd?.findings) resolve(answer);
    };
    if (input) nodeRed.post(input);
  });
}

/**
 * Full deploys alternate with deploys of one node.
 * @param {NodeRed} nodeRed @param {import('./soak/scenarios').Scenario} scenario
 */
async function soak(nodeRed, scenario) {
  const { name, flow, entry, input } = scenario;
  const ours = flow.filter(({ type }) => type.includes('lcd'));
  const rounds = STAGES * Math.ceil((scenario.redeploys * redeploys) / STAGES);
  const updatesEach = Math.ceil((scenario.updates * updates) / rounds);
  const stages = [];
  for (let round = 1; round <= rounds; round++) {
    ours[(round >> 1) % ours.length].name = `Round ${round}`;
    await nodeRed.deploy(flow, round % 2 ? 'full' : 'nodes');
    nodeRed.entryId = flow.find(({ type }) => type === entry)?.id;
    for (let update = 0; update < updatesEach; update++) {
      const { lcd } = await nextPicture(nodeRed, input(round * updatesEach + update));
      const faults = lcd.findings.filter(
        (/** @type {{severity: string}} */ { severity }) => severity !== 'info',
      );
      if (entry === 'lcd-host') assert.deepEqual(faults, []);
    }
    if (round % (rounds / STAGES) !== 0) continue;
    await nodeRed.deploy([]);
    const { held } = await settledMemory();
    assert.deepEqual(budget.used, { bufferBytes: 0, heapBytes: 0 }, 'the budget leaks');
    stages.push({ held, handles: handles() });
  }
  const first = stages[0];
  const last = stages[STAGES - 1];
  const done = `${rounds * updatesEach} updates, ${rounds} redeploys`;
  console.log(`${name}, ${done}: ${first.held.toFixed(1)} MB held, then ${last.held.toFixed(1)}`);
  assert.ok(last.held - first.held < MAX_GROWTH_MB, 'memory grows');
  assert.equal(last.handles, first.handles, 'handles leak');
}

/** Each input brings pixels of its own, as it would from a network. @param {NodeRed} nodeRed */
async function flood(nodeRed) {
  await nodeRed.deploy(SCENARIOS[0].flow);
  const total = FLOOD_PER_SECOND * floodSeconds;
  const answers = new Uint8Array(total);
  let sent = 0;
  let answered = 0;
  let pictures = 0;
  nodeRed.onAnswer = ({ index, error }) => {
    answers[index]++;
    answered++;
    if (!error) pictures++;
  };
  const { resident } = await settledMemory();
  const startMs = performance.now();
  const sender = setInterval(() => {
    const due = Math.min(total, ((performance.now() - startMs) * FLOOD_PER_SECOND) / 1000);
    for (; sent < due; sent++) {
      const page = pages[sent % pages.length];
      nodeRed.post({ index: sent, payload: { ...page, data: Buffer.from(page.data) } });
    }
  }, 5);
  /** @type {number[]} */
  const repliesMs = [];
  const peak = await peakResident(async () => {
    while (answered < total && performance.now() - startMs < 1000 * floodSeconds + 120_000) {
      const askedMs = performance.now();
      await (await fetch(`${nodeRed.url}/flows`)).json();
      repliesMs.push(performance.now() - askedMs);
      await sleep(100);
    }
  });
  clearInterval(sender);
  console.log(`Flood of ${total} inputs: ${pictures} pictures, ${answered - pictures} errors`);
  const [median, slowest] = [0.5, 1].map((part) => quantile(repliesMs, part).toFixed(0));
  console.log(
    `${(peak - resident).toFixed(0)} MB more at the peak; ` +
      `the editor's API took ${median} ms, at most ${slowest}`,
  );
  assert.ok(
    answers.every((count) => count === 1),
    'an input was not answered exactly once',
  );
  assert.ok(peak - resident < MAX_FLOOD_MB, 'the flood takes too much memory');
}

/** Each has a process of its own. @param {string} name */
function floodSmallMachine(name) {
  const options = ['--expose-gc', `--max-old-space-size=${HEAP_MB}`];
  const args = [...options, require.resolve('./soak/small-machine'), name];
  const printed = execFileSync(process.execPath, args, { encoding: 'utf8' });
  const { addedMb, outcomes } = JSON.parse(printed.slice(printed.lastIndexOf('{"addedMb"')));
  const counts = Object.entries(outcomes).map(([outcome, count]) => `${count} ${outcome}`);
  console.log(`${name}, on 512 MB: ${addedMb} MB more at the peak; ${counts.join(', ')}`);
  for (const outcome of Object.keys(outcomes))
    assert.match(outcome, /^(taken|queue-full|out-of-memory)$/);
  assert.ok(addedMb <= MAX_ON_SMALL_MACHINE_MB, 'the flood takes too much memory');
}

void startEmbedded({ withDashboard: true }).then(async (nodeRed) => {
  for (const scenario of SCENARIOS) await soak(nodeRed, scenario);
  await flood(nodeRed);
  Object.keys(FLOODS).forEach(floodSmallMachine);
  process.exit();
});

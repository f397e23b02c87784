/** How the benchmark takes its samples. */
const { setImmediate: nextTurn } = require('node:timers/promises');
const { cpuMs, quantile } = require('../lib/meters');

/**
 * @typedef {Awaited<ReturnType<typeof import('../lib/embedded').startEmbedded>>} NodeRed
 * @typedef {{max?: number, min?: number, note?: string}} Remarks
 * @typedef {{name: string, values: number[], unit: string} & Remarks} Row
 * @typedef {Record<string, (nodeRed: NodeRed) => AsyncGenerator<Row>>} Measures
 */

const SAMPLES = 15;
/** Samples that are not counted, while the compiler is still at work. */
const WARM_UP = 8;

const ms = (/** @type {number[]} */ values) => `${Number(quantile(values).toPrecision(3))} ms`;
const ratios = (/** @type {number[]} */ tops, /** @type {number[]} */ bottoms) =>
  tops.map((top, at) => top / bottoms[at]);

/**
 * CPU per item for each kind of work. They take turns, so that a busy machine slows all alike. The
 * event loop turns after each item, so that garbage can be collected in its maker's time.
 * @param {number | number[]} batches Items in a sample, for all kinds or for each.
 * @param {((index: number) => unknown)[]} works
 */
async function alternate(batches, ...works) {
  const results = works.map(() => /** @type {number[]} */ ([]));
  for (let sample = -WARM_UP; sample < SAMPLES; sample++) {
    for (const [which, work] of works.entries()) {
      const batch = Array.isArray(batches) ? batches[which] : batches;
      const used = await cpuMs(async () => {
        for (let index = 0; index < batch; index++) await nextTurn(await work(index));
      });
      if (sample >= 0) results[which].push(used / batch);
    }
  }
  return results;
}

/**
 * The batches for our work and for pngjs's. V8 collects what pngjs leaves in the sample after it,
 * which is ours, and that costs more than an XGA picture. So ours is long enough to hold several
 * collections of its own. `LCD_BENCH_LENGTH=1` makes the two alike.
 * @param {number} batch
 */
const besidePngjs = (batch) => [Number(process.env.LCD_BENCH_LENGTH ?? 6) * batch, batch];

module.exports = { alternate, besidePngjs, ms, ratios, SAMPLES, WARM_UP };

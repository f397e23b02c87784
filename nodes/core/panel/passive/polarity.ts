/**
 * Averages of M, as ±1, over its whole joint period with the scan, at a cost that does not grow
 * with that period.
 */
import { gcd } from '../../base/numbers';
import type { Polarity, Scan } from '../../signals/scan';

/**
 * The mean of M in each line of a cycle of `frames` frames.
 *
 * Over the joint period, a line of a cycle of length B meets every step of a pattern of length L
 * that is congruent to it modulo gcd(L, B), equally often. So the pattern is folded to that length
 * once.
 */
export function meanByLine(
  { pattern, flipsEachFrame }: Polarity,
  lines: number,
  frames: number,
): Float64Array {
  const cycle = frames * lines;
  const repeats = flipsEachFrame && frames % 2 === 1 ? 2 : 1;
  const folded = new Float64Array(gcd(pattern.length, repeats * cycle));
  for (let step = 0; step < pattern.length; step++)
    folded[step % folded.length] += pattern[step] & 1 ? 1 : -1;
  const means = new Float64Array(cycle);
  for (let line = 0; line < repeats * cycle; line++) {
    const sign = flipsEachFrame && Math.floor(line / lines) % 2 === 1 ? -1 : 1;
    means[line % cycle] +=
      (sign * folded[line % folded.length] * folded.length) / pattern.length / repeats;
  }
  return means;
}

export function isSame(a: Polarity, b: Polarity): boolean {
  return a.flipsEachFrame === b.flipsEachFrame && a.pattern.equals(b.pattern);
}

/** High where two signals agree. */
export function agreement(a: Polarity, b: Polarity): Polarity {
  const first = a.pattern;
  const second = b.pattern;
  const pattern = Buffer.alloc((first.length * second.length) / gcd(first.length, second.length));
  for (let step = 0; step < pattern.length; step++)
    pattern[step] = ~(first[step % first.length] ^ second[step % second.length]) & 1;
  return { pattern, flipsEachFrame: a.flipsEachFrame !== b.flipsEachFrame };
}

/**
 * For each line of a cycle, the mean of M times M of the line before: −1 where M always inverts
 * there.
 */
export function steadiness({ m, lines }: Scan, frames: number): Float64Array {
  const earlier = Buffer.concat([m.pattern.subarray(-1), m.pattern.subarray(0, -1)]);
  const means = meanByLine(agreement(m, { ...m, pattern: earlier }), lines, frames);
  if (m.flipsEachFrame)
    for (let line = 0; line < means.length; line += lines) means[line] = -means[line];
  return means;
}

/** Two scans from one oscillator keep step. */
export function inStep(a: Scan, b: Scan): boolean {
  return a.clock === b.clock && a.lines === b.lines && a.lineNs === b.lineNs;
}

/** The two keep step, and have the same M. */
export function isSameScan(a: Scan, b: Scan): boolean {
  return inStep(a, b) && isSame(a.m, b.m);
}

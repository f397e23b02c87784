/**
 * How much each column switches during a frame, and how it keeps time with the rest of the glass. A column's level d is
 * that of a pixel on an idle row, signed by M: 1 when lit and −1 when not, and the mean of those over an FRC cycle.
 */
import type { ColumnDrive } from '../../signals/drive';
import { steadiness } from './polarity';
import { glassOrder, type PassiveBand } from './rms';
import type { Steps } from './steps';

export interface Columns {
  width: number;
  lines: number;
  frames: number;
  /**
   * The data bytes of all the band's drivers, for lines −1 to `lines`: the last of the frame before, up to the first of
   * the next. A floating column counts as unlit.
   */
  data: Uint8Array;
  /** d + 1 for each data byte. */
  lit: Float64Array;
  /** For lines 0 to `lines`, the mean of M times M of the line before. */
  steady: Float64Array;
  /** The mean of d + 1 times that product, frame by frame, indexed by (line << frames) | byte. */
  carried: Float64Array;
}

function gather(band: PassiveBand, width: number, lines: number, frames: number): Uint8Array {
  const data = new Uint8Array((lines + 2) * width);
  for (const run of band.columns) {
    if (!run.driver) continue;
    const source = glassOrder(run, run.driver.signal);
    const count = run.to - run.from;
    for (let line = 0; line < lines; line++) {
      data.set(source.subarray(line * count, (line + 1) * count), (line + 1) * width + run.from);
    }
  }
  const rotated = (byte: number, by: number): number => ((byte << by) | (byte >> (frames - by))) & ((1 << frames) - 1);
  for (let x = 0; x < width; x++) {
    data[x] = rotated(data[lines * width + x], 1);
    data[(lines + 1) * width + x] = rotated(data[width + x], frames - 1);
  }
  return data;
}

export function columnsOf(band: PassiveBand, width: number, { scan, frames }: ColumnDrive): Columns {
  const { lines } = scan;
  const byFrame = steadiness(scan, frames);
  const lit = new Float64Array(256);
  for (let byte = 1; byte < 1 << frames; byte++) lit[byte] = lit[byte & (byte - 1)] + 2 / frames;
  const steady = new Float64Array(lines + 1);
  // The spare entries are for a damaged signal, which may have bits beyond its frames.
  const carried = new Float64Array(((lines + 1) << frames) + 256);
  for (let line = 0; line <= lines; line++) {
    for (let frame = 0, first = line << frames; frame < frames; frame++) {
      const part = byFrame[(frame * lines + line) % byFrame.length] / frames;
      steady[line] += part;
      for (let at = first, bit = 1 << frame; at < first + bit; at++) carried[at + bit] = carried[at] + 2 * part;
    }
  }
  return { width, lines, frames, data: gather(band, width, lines, frames), lit, steady, carried };
}

/** The weighted mean of d in each line. Neighbours take turns in FRC, so it is taken as the same in each frame. */
export function meanLevels({ width, lines, data, lit }: Columns, weights: Float64Array): Float64Array {
  const total = weights.reduce((sum, weight) => sum + weight);
  const means = new Float64Array(lines);
  for (let line = 0, at = width; line < lines; line++) {
    let sum = 0;
    for (let x = 0; x < width; x++, at++) if (data[at] !== 0) sum += lit[data[at]] * weights[x];
    means[line] = sum / total - 1;
  }
  return means;
}

/** Sums over a frame's lines, for one column and two other levels h and g. */
export interface Activity {
  /** d·Δd, which is half of Δd·Δd. */
  dd: number;
  /** d·Δh and d·Δg. */
  dh: number;
  dg: number;
  /** Δd·Δh and Δd·Δg. */
  stepsH: number;
  stepsG: number;
}

/** Most of a picture is unlit, so this gives what column x adds to the sums of an unlit one. */
export function activityOf(
  { width, lines, frames, data, lit, carried }: Columns,
  x: number,
  h: Steps,
  g: Steps,
): Activity {
  const { into: hInto, around: hAround } = h;
  const { into: gInto, around: gAround } = g;
  let dd = 0;
  let dh = 0;
  let dg = 0;
  let stepsH = 0;
  let stepsG = 0;
  for (let line = 0, at = width + x, before = data[x]; line < lines; line++, at += width) {
    const byte = data[at];
    if ((byte | before) === 0) continue;
    dd += carried[(line << frames) + (byte ^ before)];
    before = byte;
    const level = lit[byte];
    dh += level * hInto[line];
    dg += level * gInto[line];
    stepsH += level * hAround[line];
    stepsG += level * gAround[line];
  }
  return { dd, dh, dg, stepsH, stepsG };
}

export function unlitActivity({ lines, steady }: Columns, h: Steps, g: Steps): Activity {
  const less = (values: Float64Array): number => values.reduce((sum, value) => sum - value, 0);
  const dd = lines + less(steady.subarray(1));
  return { dd, dh: less(h.into), dg: less(g.into), stepsH: less(h.around), stepsG: less(g.around) };
}

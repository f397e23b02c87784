/**
 * How much each column, and the picture around it, switches during a frame. Voltages are those of a pixel on an idle
 * row, signed by M so that a lit column is +w and an unlit one −w.
 */
import type { Ladder } from './electrode-delay';

/** The pull of all columns on a row varies slowly along it, so it is worked out for this many zones. */
const ZONES = 16;

export interface Columns {
  width: number;
  lines: number;
  frames: number;
  /** A byte for each column of each line; bit f is lit in frame f. */
  data: Uint8Array;
  w: number;
  /** From `steadiness`. */
  steady: Float64Array;
}

/** With u the idle voltage, Δu its step into a line, and H the step that the columns around it make together. */
export interface Activity {
  zoneWidth: number;
  zones: number;
  /** The mean voltage for a data byte, and the mean of H's level for each line and zone. */
  own: Float64Array;
  around: Float64Array;
  /** Sums over a frame's lines for each column: u·Δu, u·H and Δu·H; and for each zone, H². */
  uStep: Float64Array;
  uAround: Float64Array;
  stepAround: Float64Array;
  aroundSquared: Float64Array;
}

/** The columns' level as a row feels it in each zone, by line, zone and frame: weighted by the shared resistance. */
function levelsAround(
  { width, lines, frames, data, w }: Columns,
  row: Ladder,
  zoneWidth: number,
  zones: number,
): Float64Array {
  const sizes = Array.from({ length: zones }, (_, zone) => Math.min(zoneWidth, width - zone * zoneWidth));
  const centres = sizes.map((size, zone) => zone * zoneWidth + (size - 1) / 2);
  const ohms = Float64Array.from(centres, (centre) => row.sharedOhms(centre, centre));
  const totals = Float64Array.from(centres, (centre) =>
    centres.reduce((sum, other, n) => sum + sizes[n] * row.sharedOhms(centre, other), 0),
  );
  const levels = new Float64Array(lines * zones * frames);
  const lit = new Int32Array(zones);
  for (let line = 0; line < lines; line++) {
    for (let frame = 0; frame < frames; frame++) {
      let beyond = 0;
      for (let zone = 0, at = line * width; zone < zones; zone++) {
        let count = 0;
        for (const end = at + sizes[zone]; at < end; at++) count += (data[at] >> frame) & 1;
        beyond += lit[zone] = 2 * count - sizes[zone];
      }
      // Nearer zones share their own path from the driver, and farther ones share this zone's.
      for (let zone = 0, nearer = 0; zone < zones; zone++) {
        levels[(line * zones + zone) * frames + frame] = (w * (nearer + ohms[zone] * beyond)) / totals[zone];
        nearer += ohms[zone] * lit[zone];
        beyond -= lit[zone];
      }
    }
  }
  return levels;
}

export function activityOf(columns: Columns, row: Ladder): Activity {
  const { width, lines, frames, data, w, steady } = columns;
  const zoneWidth = Math.ceil(width / ZONES);
  const zones = Math.ceil(width / zoneWidth);
  const levels = levelsAround(columns, row, zoneWidth, zones);
  const bytes = 1 << frames;
  const own = Float64Array.from(
    { length: bytes },
    (_, byte) => w * ((2 * byte.toString(2).replaceAll('0', '').length) / frames - 1),
  );
  const [uStep, uAround, stepAround] = [0, 0, 0].map(() => new Float64Array(width));
  const [around, aroundSquared] = [new Float64Array(lines * zones), new Float64Array(zones)];
  const [withU, withStep] = [new Float64Array(bytes), new Float64Array(bytes)];

  for (let line = 0; line < lines; line++) {
    const [before, after] = [(line + lines - 1) % lines, (line + 1) % lines];
    const [steadyIn, steadyOut] = [steady[line], steady[after]];
    for (let zone = 0; zone < zones; zone++) {
      withU[0] = withStep[0] = 0;
      for (let frame = 0; frame < frames; frame++) {
        const level = levels[(line * zones + zone) * frames + frame];
        const earlier = levels[(before * zones + zone) * frames + frame];
        const stepIn = (w * (level - steadyIn * earlier)) / frames;
        const stepBoth = stepIn + (w * (level - steadyOut * levels[(after * zones + zone) * frames + frame])) / frames;
        around[line * zones + zone] += level / frames;
        aroundSquared[zone] += (2 * level * (level - steadyIn * earlier)) / frames;
        // Doubles the tables by this frame's bit.
        for (let byte = 0, bit = 1 << frame; byte < bit; byte++) {
          withU[byte | bit] = withU[byte] + stepIn;
          withU[byte] -= stepIn;
          withStep[byte | bit] = withStep[byte] + stepBoth;
          withStep[byte] -= stepBoth;
        }
      }
      for (let x = zone * zoneWidth, end = Math.min(width, x + zoneWidth); x < end; x++) {
        const byte = data[line * width + x];
        uStep[x] += w * (w + steadyIn * own[byte ^ data[before * width + x]]);
        uAround[x] += withU[byte];
        stepAround[x] += withStep[byte];
      }
    }
  }
  return { zoneWidth, zones, own, around, uStep, uAround, stepAround, aroundSquared };
}

/** Measures the DC on the dots, and how their light differs between even and odd frames. */
import { CODES, DOTS } from '../../signals/tft-drive';
import type { Field } from './field';
import type { Patch } from './patch';

/** The share of each filter in the luminance (Rec. 709). */
const LUMINANCE = [0.2126, 0.7152, 0.0722];
/** Less DC than this moves no dot by a step of the crystal's table. */
const BALANCED_VOLTS = 1e-4;

export interface Survey {
  /** The extremes of DC over all dots, in volts. */
  lowestDc: number;
  highestDc: number;
  /** The swing of the whole glass's luminance, peak to peak, as a part of its mean. */
  flicker: number;
}

/** Whether every code's two levels mirror each other about VCOM. No picture can then leave DC, or flicker. */
function isBalanced(patch: Patch): boolean {
  const { drive, levels, feedThrough } = patch;
  const mirrors = (volts: number, code: number): boolean =>
    Math.abs(volts - feedThrough[0]) < BALANCED_VOLTS &&
    Math.abs(patch.across(levels[code], code) + patch.across(levels[CODES + code], code)) < BALANCED_VOLTS;
  return !drive.offsets && patch.alternates && feedThrough.every(mirrors);
}

export function survey({ patches, crystal }: Field): Survey {
  if (patches.every(isBalanced)) return { lowestDc: 0, highestDc: 0, flicker: 0 };
  const extremes = Float64Array.of(Infinity, -Infinity);
  const luminances = new Float64Array(2);
  for (const patch of patches) {
    patch.scan(patch.area, (_, evens, odds) => {
      for (let first = 0; first < DOTS; first++) {
        let [lowest, highest] = extremes;
        let even = 0;
        let odd = 0;
        for (let dot = first; dot < evens.length; dot += DOTS) {
          const dc = (evens[dot] + odds[dot]) / 2;
          if (dc < lowest) lowest = dc;
          if (dc > highest) highest = dc;
          even += crystal.light(evens[dot]);
          odd += crystal.light(odds[dot]);
        }
        const weight = LUMINANCE[(patch.area.left + first) % DOTS];
        extremes[0] = lowest;
        extremes[1] = highest;
        luminances[0] += weight * even;
        luminances[1] += weight * odd;
      }
    });
  }
  const [even, odd] = luminances;
  return { lowestDc: extremes[0], highestDc: extremes[1], flicker: (2 * Math.abs(even - odd)) / (even + odd || 1) };
}

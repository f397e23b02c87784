/** Real-time running: the light of every dot, as the liquid crystal follows its drive. */
import { type Area, type Dots, indexOf } from './area';
import { type Crystal, lightIndex, shadeTable } from './crystal';
import type { Field } from './field';
import type { TftSettings } from './settings';

/** A response time from 10% to 90% is this many time constants. */
const TIME_CONSTANTS = Math.log(9);

export class Response {
  private readonly lights: Float32Array;

  /** It starts with no drive. */
  constructor(
    private readonly whole: Area,
    private readonly settings: TftSettings,
    crystal: Crystal,
  ) {
    this.lights = new Float32Array(whole.right * whole.bottom).fill(crystal.light(0));
  }

  /**
   * Assumed: the light itself moves exponentially. It follows the mean of the two polarities until the last frame
   * of the span, and then that frame's own; so a short span shows flicker, and a long one costs no more. An endless span settles it.
   */
  advance({ patches, undriven, crystal }: Field, spanNs: number): void {
    const { lights, whole } = this;
    for (const patch of patches) {
      const { scan } = patch.gate.signal;
      const lastNs = spanNs === Infinity ? 0 : Math.min(spanNs, scan.lineNs * scan.lines);
      const [earlyDown, earlyUp] = this.kept(crystal, spanNs - lastNs);
      const [lastDown, lastUp] = this.kept(crystal, lastNs);
      const isOdd = Math.floor(scan.frame) % 2 === 1;
      patch.scan(patch.area, (y, even, odd) => {
        const [now, other] = isOdd ? [odd, even] : [even, odd];
        for (let dot = 0, at = indexOf(whole, patch.area.left, y); dot < now.length; dot++, at++) {
          const target = crystal.light(now[dot]);
          const mean = (target + crystal.light(other[dot])) / 2;
          const early = mean + (lights[at] - mean) * (lights[at] > mean ? earlyDown : earlyUp);
          lights[at] = target + (early - target) * (early > target ? lastDown : lastUp);
        }
      });
    }
    const unlit = crystal.light(0);
    const kept = this.kept(crystal, spanNs)[+crystal.curve.isNormallyWhite];
    for (const { left, right, top, bottom } of undriven) {
      for (let y = top; y < bottom; y++) {
        for (let at = indexOf(whole, left, y); at < indexOf(whole, right, y); at++) {
          lights[at] = unlit + (lights[at] - unlit) * kept;
        }
      }
    }
  }

  draw(area: Area): Dots {
    const { lights } = this;
    const data = new Uint8Array(indexOf(area, area.left, area.bottom));
    const shades = shadeTable();
    for (let y = area.top, to = 0; y < area.bottom; y++) {
      const end = indexOf(this.whole, area.right, y);
      for (let at = indexOf(this.whole, area.left, y); at < end; at++) data[to++] = shades[lightIndex(lights[at])];
    }
    return { area, data };
  }

  /** The part of a change that is left after this time, for a dot that is darkening and for one that is brightening. */
  private kept(crystal: Crystal, ns: number): number[] {
    const { tftRiseMs, tftFallMs } = this.settings;
    const times = crystal.curve.isNormallyWhite ? [tftRiseMs, tftFallMs] : [tftFallMs, tftRiseMs];
    return times.map((ms) => (ns === 0 ? 1 : Math.exp((-TIME_CONSTANTS * ns) / (1e6 * ms * crystal.slowness))));
  }
}

/** An electrode as an RC ladder: the driver's resistance, then a resistance and a capacitance for each pixel. */

export interface Ladder {
  /** Each pixel's Elmore delay, from the driven end: the area under its error after a unit step. */
  delayNs: Float64Array;
  /** The time constant with which those errors die away. */
  decayNs: number;
  /** The resistance that the paths from the driver to two places, counted from 0, have in common. */
  sharedOhms(a: number, b: number): number;
}

export function ladder(pixels: number, driverOhms: number, pixelOhms: number, pixelPf: number, lineNs: number): Ladder {
  const nsPerOhm = pixelPf / 1000;
  // A uniform line's slowest mode has 4/π² of its total RC.
  const slowestNs = nsPerOhm * pixels * (driverOhms + (4 / Math.PI ** 2) * pixelOhms * (pixels + 1)) + 1e-9;
  // An electrode that cannot settle within a line loses no more than the line.
  const cut = -Math.expm1(-lineNs / slowestNs);
  const delayNs = Float64Array.from({ length: pixels }, (_, index) => {
    const place = index + 1;
    return cut * nsPerOhm * (driverOhms * pixels + pixelOhms * place * (pixels - index / 2));
  });
  return {
    delayNs,
    decayNs: cut * slowestNs,
    sharedOhms: (a, b) => driverOhms + pixelOhms * (Math.min(a, b) + 1) + 1e-9,
  };
}

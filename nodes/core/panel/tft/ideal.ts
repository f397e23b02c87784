/** The `ideal` view: each dot's source volts, taken back through the ladder to the nearest code. */
import { CODES, NEGATIVE, POSITIVE, readCodes } from '../../signals/tft-drive';
import { type Area, type Dots, rowOf } from './area';
import type { Patch } from './patch';

/** No volts are nearest to the code with the least drive. */
export const UNDRIVEN_CODE = CODES - 1;

/** Finds the code whose swing is nearest. References may be out of order; codes that share a level cannot be told apart. */
function ladderSearch(patch: Patch): (swing: number) => number {
  const codes = Array.from({ length: CODES }, (_, code) => code).sort((a, b) => patch.swingOf(a) - patch.swingOf(b));
  const borders = new Float64Array(CODES - 1).map(
    (_, at) => (patch.swingOf(codes[at]) + patch.swingOf(codes[at + 1])) / 2,
  );
  return (swing) => {
    let place = 0;
    for (let step = CODES / 2; step > 0; step >>= 1) if (swing > borders[place + step - 1]) place += step;
    return codes[place];
  };
}

export function drawIdeal(patch: Patch, area: Area, dots: Dots): void {
  const { drive } = patch;
  const nearest = ladderSearch(patch);
  const table = new Uint8Array(CODES).map((_, code) => nearest(patch.swingOf(code)));
  const [from, step] = [patch.outputOf(area.left), drive.bond.reversed ? -1 : 1];
  const codes = new Uint8Array(drive.held.length);
  for (let y = area.top; y < area.bottom; y++) {
    const row = rowOf(dots, area, y);
    readCodes(drive, patch.lineOf(y), codes);
    for (let dot = 0, output = from; dot < row.length; dot++, output += step) {
      const code = codes[output];
      row[dot] = drive.offsets
        ? nearest((patch.outputVolts(output, code, POSITIVE) - patch.outputVolts(output, code, NEGATIVE)) / 2)
        : table[code];
    }
  }
}

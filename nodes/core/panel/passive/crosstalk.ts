/**
 * What the electrodes' resistance takes from each pixel's mean square voltage.
 *
 * A pixel is a capacitor, so at each new line its voltage lags by the whole step. That error has three parts, which
 * die away separately: the step that all pixels share, through row and column in series (a); the rest of its column's
 * step, through the column (b); and its row's select pulse, through the row. Squaring and integrating them gives the
 * terms below. Assumed: rows are fed from the left, columns from the nearer edge, and the capacitance is constant.
 */
import type { ColumnDrive, RowDrive } from '../../signals/drive';
import { activityOf, type Columns } from './column-activity';
import { ladder } from './electrode-delay';
import { inStep, isSame, steadiness } from './polarity';
import { blocksOf, glassOrder, lineOf, type PassiveBand } from './rms';
import type { PassiveSettings } from './settings';

function columnsOf(band: PassiveBand, width: number, { scan, frames, levels }: ColumnDrive): Columns {
  const data = new Uint8Array(width * scan.lines);
  const mask = (1 << frames) - 1;
  for (const run of band.columns) {
    if (!run.driver) continue;
    const source = glassOrder(run, run.driver.signal);
    for (let line = 0, from = 0; line < scan.lines; line++) {
      for (let x = run.from; x < run.to; x++) data[line * width + x] = source[from++] & mask;
    }
  }
  return { width, lines: scan.lines, frames, data, w: (levels.v1 - levels.v3) / 2, steady: steadiness(scan) };
}

function addToBand(
  squares: Float32Array,
  band: PassiveBand,
  settings: PassiveSettings,
  row: RowDrive,
  column: ColumnDrive,
): void {
  const { width, electrodeOhms, pixelPf } = settings;
  const { lines, lineNs } = column.scan;
  const along = ladder(width, row.ohms, electrodeOhms, pixelPf, lineNs);
  const down = ladder(band.bottom - band.top, column.ohms, electrodeOhms, pixelPf, lineNs);
  const columns = columnsOf(band, width, column);
  const { data, steady } = columns;
  const { zoneWidth, zones, own, around, uStep, uAround, stepAround, aroundSquared } = activityOf(columns, along);

  // The integral of the product of two errors is the product of their areas over the sum of their time constants.
  const [rowNs, columnNs] = [along.decayNs, down.decayNs];
  const bothNs = rowNs + columnNs;
  const aa = uStep.map((_, x) => aroundSquared[Math.floor(x / zoneWidth)]);
  const ab = aa.map((sum, x) => (2 * (stepAround[x] - sum)) / (bothNs + columnNs));
  const bb = aa.map((sum, x) => (2 * uStep[x] - 2 * stepAround[x] + sum) / (2 * columnNs));
  const [perAa, perRr, perAr, perBr] = [1 / (2 * bothNs), 1 / rowNs, 1 / (bothNs + rowNs), 1 / bothNs];
  const perFrame = 1 / (lines * lineNs);

  for (const { rows, columns: run, row: driver } of blocksOf([band])) {
    for (let y = rows.from; y < rows.to; y++) {
      const tc = down.delayNs[band.top > 0 ? band.bottom - 1 - y : y];
      const selectedIn = lineOf(driver, y);
      const pulse = selectedIn === undefined ? 0 : driver.levels.v6 - driver.levels.v2;
      const line = selectedIn ?? 0;
      const [before, after] = [(line + lines - 1) % lines, (line + 1) % lines];
      const [steadyIn, steadyOut] = [steady[line], steady[after]];
      for (let x = run.from; x < run.to;) {
        const zone = Math.floor(x / zoneWidth);
        const aIn = around[line * zones + zone] - steadyIn * around[before * zones + zone];
        const aOut = steadyOut * around[after * zones + zone] - around[line * zones + zone];
        for (const end = Math.min(run.to, (zone + 1) * zoneWidth); x < end; x++) {
          const tr = along.delayNs[x];
          const ta = tr + tc;
          const idle =
            -2 * (uAround[x] * tr + uStep[x] * tc) + ta * (aa[x] * perAa * ta + ab[x] * tc) + bb[x] * tc * tc;
          const u = own[data[line * width + x]];
          const stepOut = steadyOut * own[data[after * width + x]] - u;
          const bIn = u - steadyIn * own[data[before * width + x]] - aIn;
          const overlap = (aIn - aOut) * ta * perAr + (bIn - stepOut + aOut) * tc * perBr;
          const selected = pulse * tr * (tr * perRr - 2) + 2 * (tr * (stepOut + overlap) - aIn * ta - bIn * tc);
          squares[y * width + x] = Math.max(0, squares[y * width + x] + (idle + pulse * selected) * perFrame);
        }
      }
    }
  }
}

/** A band whose drivers do not keep step, or are held at V1, has no picture to streak, and is left as it is. */
export function withCrosstalk(lossless: Float32Array, bands: PassiveBand[], settings: PassiveSettings): Float32Array {
  if (!settings.crosstalk) return lossless;
  const squares = lossless.slice();
  for (const band of bands) {
    const blocks = blocksOf([band]);
    if (blocks.length === 0) continue;
    const { row, column } = blocks[0];
    const drives = [...band.rows, ...band.columns].flatMap(({ driver }) => driver?.signal ?? []);
    const isOrderly = drives.every(
      (drive) =>
        !drive.heldAtV1 &&
        inStep(drive.scan, column.scan) &&
        isSame(drive.scan.m, column.scan.m) &&
        (drive.kind === 'rows' || drive.frames === column.frames),
    );
    if (isOrderly) addToBand(squares, band, settings, row, column);
  }
  return squares;
}

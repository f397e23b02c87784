/**
 * Each pixel's mean square and mean voltage, with lossless electrodes.
 *
 * A pixel sees its column against an idle row in every line but one. So each column is summed once as if its rows
 * were always idle, and each pixel corrects that sum for the line that selects it. The cost is linear in the pixels.
 */
import { outputAt } from '../../signals/bond';
import type { ColumnDrive, RowDrive } from '../../signals/drive';
import type { Band, Run } from '../electrodes';
import { isZero, type Moment, momentsOf } from './moments';
import { inStep } from './polarity';

export type PassiveBand = Band<RowDrive, ColumnDrive>;

/** The data of a run of columns in the order of the glass, line by line. */
export function glassOrder({ from, to }: Run<unknown>, drive: ColumnDrive, source = drive.data): Uint8Array {
  const { bond, scan } = drive;
  const width = to - from;
  if (!bond.reversed && width === bond.outputs) return source;
  const data = new Uint8Array(scan.lines * width);
  const [first, step] = [outputAt(bond, from), bond.reversed ? -1 : 1];
  for (let line = 0; line < scan.lines; line++) {
    for (let x = 0; x < width; x++) data[line * width + x] = source[line * bond.outputs + first + step * x];
  }
  return data;
}

/** The line that selects a row, or undefined if none of the frame's lines does. */
export function lineOf(drive: RowDrive, y: number): number | undefined {
  const line = drive.selected.readUInt16LE(2 * outputAt(drive.bond, y));
  return line < drive.scan.lines ? line : undefined;
}

/** Where one row driver's electrodes cross one column driver's. */
interface Block {
  rows: Run<RowDrive>;
  columns: Run<ColumnDrive>;
  row: RowDrive;
  column: ColumnDrive;
}

export function blocksOf(bands: PassiveBand[]): Block[] {
  return bands.flatMap((band) =>
    band.rows.flatMap((rows) =>
      band.columns.flatMap((columns) =>
        rows.driver && columns.driver
          ? [{ rows, columns, row: rows.driver.signal, column: columns.driver.signal }]
          : [],
      ),
    ),
  );
}

function columnMeans(table: Float64Array, data: Uint8Array, width: number, drive: ColumnDrive): Float64Array {
  const { frames, scan } = drive;
  const means = new Float64Array(width);
  // With a symmetrical ladder an idle row sees the same, whatever the data.
  if (isZero(table, table[0])) return means.fill(table[0]);
  const mask = (1 << frames) - 1;
  for (let line = 0; line < scan.lines; line++) {
    for (let x = 0; x < width; x++) means[x] += table[(line << frames) | (data[line * width + x] & mask)];
  }
  return means.map((sum) => sum / scan.lines);
}

function addRow(out: Float32Array, base: Float64Array, gain: Float64Array, data: Uint8Array): void {
  const mask = gain.length - 1;
  for (let x = 0; x < out.length; x++) out[x] += base[x] + gain[data[x] & mask];
}

/** Adds one moment to each pixel of a block. */
export function addMoment(out: Float32Array, stride: number, block: Block, { idle, gain }: Moment): void {
  const { rows, columns, row, column } = block;
  const { frames } = column;
  const data = glassOrder(columns, column);
  const width = columns.to - columns.from;
  const base = columnMeans(idle, data, width, column);
  // A row from another oscillator is selected in each of the column's lines in turn.
  const drifting = inStep(row.scan, column.scan) ? undefined : columnMeans(gain, data, width, column);
  for (let y = rows.from; y < rows.to; y++) {
    const pixels = out.subarray(y * stride + columns.from, y * stride + columns.to);
    const line = lineOf(row, y);
    if (line === undefined) for (let x = 0; x < width; x++) pixels[x] += base[x];
    else if (drifting) for (let x = 0; x < width; x++) pixels[x] += base[x] + drifting[x];
    else addRow(pixels, base, gain.subarray(line << frames, (line + 1) << frames), data.subarray(line * width));
  }
}

export interface Volts {
  /** 0 where a pixel is not driven. */
  squares: Float32Array;
  /** Absent where no pixel has any. */
  dc?: Float32Array;
}

export function solve(bands: PassiveBand[], width: number, height: number): Volts {
  const volts: Volts = { squares: new Float32Array(width * height) };
  for (const block of blocksOf(bands)) {
    const { frames } = block.column;
    const { mean, square } = momentsOf(block.row, block.column, Array<number>(frames).fill(1 / frames));
    addMoment(volts.squares, width, block, square);
    if (isZero(mean.idle) && isZero(mean.gain)) continue;
    volts.dc ??= new Float32Array(width * height);
    addMoment(volts.dc, width, block, mean);
  }
  return volts;
}

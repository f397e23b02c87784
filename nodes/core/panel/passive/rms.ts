/**
 * Each pixel's mean square and mean voltage, with lossless electrodes.
 *
 * A pixel sees its column against an idle row in every line but one. So each column is summed once as if its rows
 * were always idle, and each pixel corrects that sum for the line that selects it. The cost is linear in the pixels.
 */
import { outputAt } from '../../signals/bond';
import { type ColumnDrive, outputVolts, type RowDrive } from '../../signals/drive';
import type { Band, Run } from '../electrodes';
import { agreement, inStep, isSame, meanByLine } from './polarity';

export type PassiveBand = Band<RowDrive, ColumnDrive>;

/** How much each frame of a driver's cycle counts. They sum to 1. */
export type FrameWeights = (drive: ColumnDrive) => number[];

const EVEN: FrameWeights = ({ frames }) => Array<number>(frames).fill(1 / frames);

/** Mean and mean square of row minus column, for each line and data byte: index (line << frames) | byte. */
interface Moments {
  mean: Float64Array;
  square: Float64Array;
}

/** The moments against an idle and against a selected row. */
function momentsOf(row: RowDrive, column: ColumnDrive, weights: number[]): [Moments, Moments] {
  const { frames, scan } = column;
  const { lines } = scan;
  const columnM = meanByLine(scan.m, lines, frames);
  let [rowM, bothM]: Float64Array[] = [columnM, columnM.map(() => 1)];
  if (!inStep(row.scan, scan)) {
    const overall = meanByLine(row.scan.m, row.scan.lines, 1).reduce((sum, mean) => sum + mean) / row.scan.lines;
    [rowM, bothM] = [columnM.map(() => overall), columnM.map((mean) => mean * overall)];
  } else if (!isSame(row.scan.m, scan.m)) {
    [rowM, bothM] = [meanByLine(row.scan.m, lines, frames), meanByLine(agreement(row.scan.m, scan.m), lines, frames)];
  }
  // Every output is centre + swing × M, with M = ±1.
  const centre = (drive: RowDrive | ColumnDrive, bit: number): number =>
    (outputVolts(drive, bit, 1) + outputVolts(drive, bit, 0)) / 2;
  const swing = (drive: RowDrive | ColumnDrive, bit: number): number => outputVolts(drive, bit, 1) - centre(drive, bit);
  const against = (selected: number): Moments => {
    const moments = { mean: new Float64Array(lines << frames), square: new Float64Array(lines << frames) };
    for (const lit of [0, 1]) {
      const [offset, r, c] = [centre(row, selected) - centre(column, lit), swing(row, selected), swing(column, lit)];
      for (let frame = 0, slot = 0; frame < frames; frame++) {
        for (let line = 0; line < lines; line++, slot++) {
          const varying = r * rowM[slot] - c * columnM[slot];
          const mean = weights[frame] * (offset + varying);
          const square = weights[frame] * (offset * (offset + 2 * varying) + r * r + c * c - 2 * r * c * bothM[slot]);
          for (let byte = 0; byte < 1 << frames; byte++) {
            if (((byte >> frame) & 1) !== lit) continue;
            moments.mean[(line << frames) | byte] += mean;
            moments.square[(line << frames) | byte] += square;
          }
        }
      }
    }
    return moments;
  };
  return [against(0), against(1)];
}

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

const NOISE = 1e-10;

function columnMeans(
  table: Float64Array,
  data: Uint8Array,
  width: number,
  { frames, scan }: ColumnDrive,
): Float64Array {
  const means = new Float64Array(width);
  // With a symmetrical ladder an idle row sees the same, whatever the data.
  if (table.every((value) => Math.abs(value - table[0]) < NOISE)) return means.fill(table[0]);
  const mask = (1 << frames) - 1;
  for (let line = 0; line < scan.lines; line++) {
    for (let x = 0; x < width; x++) means[x] += table[(line << frames) | (data[line * width + x] & mask)];
  }
  return means.map((sum) => sum / scan.lines);
}

function fill(
  out: Float32Array,
  stride: number,
  block: Block,
  data: Uint8Array,
  idle: Float64Array,
  selected: Float64Array,
): void {
  const { rows, columns, row, column } = block;
  const { frames } = column;
  const width = columns.to - columns.from;
  const mask = (1 << frames) - 1;
  const share = 1 / row.scan.lines;
  const base = columnMeans(idle, data, width, column);
  const gain = selected.map((value, index) => (value - idle[index]) * share);
  // A row from another oscillator is selected in each of the column's lines in turn.
  const drifting = inStep(row.scan, column.scan) ? undefined : columnMeans(gain, data, width, column);
  for (let y = rows.from; y < rows.to; y++) {
    const at = y * stride + columns.from;
    const line = lineOf(row, y);
    if (line === undefined) out.set(base, at);
    else if (drifting) for (let x = 0; x < width; x++) out[at + x] = base[x] + drifting[x];
    else
      for (let x = 0; x < width; x++) out[at + x] = base[x] + gain[(line << frames) | (data[line * width + x] & mask)];
  }
}

export interface Volts {
  /** 0 where a pixel is not driven. */
  squares: Float32Array;
  /** Absent where no pixel has any. */
  dc?: Float32Array;
}

export function solve(bands: PassiveBand[], width: number, height: number, weightsOf = EVEN): Volts {
  const volts: Volts = { squares: new Float32Array(width * height) };
  for (const block of blocksOf(bands)) {
    const [idle, selected] = momentsOf(block.row, block.column, weightsOf(block.column));
    const data = glassOrder(block.columns, block.column);
    fill(volts.squares, width, block, data, idle.square, selected.square);
    if ([idle, selected].every(({ mean }) => mean.every((value) => Math.abs(value) < NOISE))) continue;
    volts.dc ??= new Float32Array(width * height);
    fill(volts.dc, width, block, data, idle.mean, selected.mean);
  }
  return volts;
}

/** Paints dots whose bytes follow from their codes. Most of a picture repeats the row above, and is not redone. */
import { readCodes } from '../../signals/tft-drive';
import { type Area, type Dots, indexOf } from './area';
import type { Patch } from './patch';

/** One line's codes in the order of the glass, to be compared four at a time. */
class Line {
  readonly codes: Uint8Array;
  readonly words: Int32Array;

  constructor(outputs: number) {
    this.words = new Int32Array(Math.ceil(outputs / 4));
    this.codes = new Uint8Array(this.words.buffer, 0, outputs);
  }
}

/** A table's index is a dot's code, plus 256 times the code of the line before if the table is that long. */
export type Tables = readonly [evenOutputs: Uint8Array, oddOutputs: Uint8Array];

/** Brings `bytes` from the last line to this one. Words are taken to be little-endian, as on x86 and ARM. */
function update(even: Uint8Array, odd: Uint8Array, isNew: boolean, lines: Line[], bytes: Int32Array): void {
  const older = lines[0].words;
  const last = lines[1].words;
  const now = lines[2].words;
  const mask = even.length - 1;
  for (let word = 0; word < now.length; word++) {
    const codes = now[word];
    const before = last[word];
    if (codes === before && before === older[word] && !isNew) continue;
    bytes[word] =
      even[(((before & 0xff) << 8) | (codes & 0xff)) & mask] |
      (odd[((before & 0xff00) | ((codes >> 8) & 0xff)) & mask] << 8) |
      (even[(((before >> 8) & 0xff00) | ((codes >> 16) & 0xff)) & mask] << 16) |
      (odd[(((before >> 16) & 0xff00) | (codes >>> 24)) & mask] << 24);
  }
}

export function paintByTable(patch: Patch, area: Area, dots: Dots, tablesOf: (line: number) => Tables): void {
  const { drive } = patch;
  const outputs = drive.held.length;
  const read = (line: number, { codes }: Line): void => {
    readCodes(drive, line, codes);
    if (drive.bond.reversed) codes.reverse();
  };
  const first = drive.bond.reversed ? outputs - 1 - patch.outputOf(area.left) : patch.outputOf(area.left);
  const bytes = new Line(outputs);
  const row = bytes.codes.subarray(first, first + area.right - area.left);
  const lines = [new Line(outputs), new Line(outputs), new Line(outputs)];
  const rows = patch.rowsOf(area);
  const firstLine = patch.lineOf(rows[0]);
  const flip = drive.bond.reversed ? (outputs - 1) & 1 : 0;
  let last: Tables | undefined;
  read(firstLine - 1, lines[2]);
  for (let index = 0; index < rows.length; index++) {
    const tables = tablesOf(firstLine + index);
    lines.push(lines.shift() as Line);
    read(firstLine + index, lines[2]);
    update(tables[flip], tables[1 - flip], tables[0] !== last?.[0] || tables[1] !== last[1], lines, bytes.words);
    dots.data.set(row, indexOf(dots.area, area.left, rows[index]));
    last = tables;
  }
}

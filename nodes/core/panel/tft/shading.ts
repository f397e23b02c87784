/** Draws the `glass` view of a patch, a byte a dot. */
import { CODES, polarityOf, readCodes } from '../../signals/tft-drive';
import { type Area, type Dots, rowOf } from './area';
import { type Crystal, lightIndex, shadeTable } from './crystal';
import type { Field } from './field';
import type { Patch } from './patch';

/** Under the first residue the line before moves a dot by less than a millivolt; under the second, the one before it. */
const NO_MEMORY = 6e-5;
const ONE_LINE_OF_MEMORY = 0.008;
const KEPT_TABLES = 16;

/** A dot's shade from its code, or from `256 × the code of the line before + its code`. */
function buildTable(patch: Patch, crystal: Crystal, invertsM: number, befores: number): Uint8Array {
  const { levels, residue } = patch;
  const shades = shadeTable();
  const table = new Uint8Array(befores * CODES);
  for (let index = 0; index < table.length; index++) {
    const [before, code] = [befores === 1 ? index : index >> 8, index & 0xff];
    let light = 0;
    for (let polarity = 0; polarity < 2; polarity++) {
      const target = levels[polarity * CODES + code];
      light += crystal.light(
        patch.across(target + residue * (levels[(polarity ^ invertsM) * CODES + before] - target), code),
      );
    }
    table[index] = shades[lightIndex(light / 2)];
  }
  return table;
}

function lookUp(table: Uint8Array, codes: Uint8Array, from: number, step: number, row: Uint8Array): void {
  for (let dot = 0, output = from; dot < row.length; dot++, output += step) row[dot] = table[codes[output]];
}

function lookUpPairs(
  table: Uint8Array,
  before: Uint8Array,
  codes: Uint8Array,
  from: number,
  step: number,
  row: Uint8Array,
): void {
  for (let dot = 0, output = from; dot < row.length; dot++, output += step) {
    row[dot] = table[(before[output] << 8) | codes[output]];
  }
}

/** The settled picture: the mean light of an even and an odd frame. Tables outlast a slice, and chips share them. */
export class Shader {
  private tables: { key: string; levels: Buffer; table: Uint8Array }[] = [];

  constructor(readonly crystal: Crystal) {}

  draw(field: Field, area: Area): Dots {
    return field.paint(area, shadeTable()[lightIndex(this.crystal.light(0))], (patch, part, dots) => {
      if (patch.drive.offsets || !patch.alternates || patch.residue > ONE_LINE_OF_MEMORY)
        this.drawByVolts(patch, part, dots);
      else this.drawByTable(patch, part, dots);
    });
  }

  private drawByVolts(patch: Patch, area: Area, dots: Dots): void {
    const { crystal } = this;
    const shades = shadeTable();
    patch.scan(area, (y, even, odd) => {
      const row = rowOf(dots, area, y);
      for (let dot = 0; dot < row.length; dot++) {
        row[dot] = shades[lightIndex((crystal.light(even[dot]) + crystal.light(odd[dot])) / 2)];
      }
    });
  }

  private drawByTable(patch: Patch, area: Area, dots: Dots): void {
    const { drive } = patch;
    const [from, step] = [patch.outputOf(area.left), drive.bond.reversed ? -1 : 1];
    const remembers = patch.residue > NO_MEMORY;
    const tables: Uint8Array[] = [];
    const rows = patch.rowsOf(area);
    let [before, codes] = [new Uint8Array(drive.held.length), new Uint8Array(drive.held.length)];
    let line = patch.lineOf(rows[0]);
    readCodes(drive, line - 1, codes);
    for (const y of rows) {
      [before, codes] = [codes, before];
      readCodes(drive, line, codes);
      const invertsM = polarityOf(drive, 0, line) ^ polarityOf(drive, 0, line - 1);
      const table = (tables[invertsM] ??= this.tableFor(patch, invertsM, remembers ? CODES : 1));
      if (remembers) lookUpPairs(table, before, codes, from, step, rowOf(dots, area, y));
      else lookUp(table, codes, from, step, rowOf(dots, area, y));
      line++;
    }
  }

  private tableFor(patch: Patch, invertsM: number, befores: number): Uint8Array {
    const { levels } = patch.drive;
    const key = [invertsM, patch.residue, patch.ceiling, patch.floor, patch.vcom].join();
    let entry = this.tables.find((kept) => kept.key === key && kept.levels.equals(levels));
    if (!entry) {
      entry = { key, levels, table: buildTable(patch, this.crystal, invertsM, befores) };
      this.tables = [entry, ...this.tables.slice(0, KEPT_TABLES - 1)];
    }
    return entry.table;
  }
}

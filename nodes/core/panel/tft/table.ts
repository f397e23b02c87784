/** Reads volts and transmission as a spreadsheet copies or saves them. */
import Papa from 'papaparse';
import { InputError, quote } from '../../errors';

const MAX_TEXT = 256 * 1024;

/** The last line with a digit shows what parts the cells: a comma may also be a decimal mark. */
function rowsOf(text: string): string[][] {
  const lines = text.replace(/^\uFEFF/, '').split(/\r\n?|\n/);
  const last = lines.findLast((line) => /\d/.test(line)) ?? '';
  const delimiter = ['\t', ';'].find((mark) => last.includes(mark)) ?? (/[\dV]\s+[\d.]/.test(last) ? '' : ',');
  const rows = delimiter
    ? Papa.parse<string[]>(lines.join('\n'), { delimiter, newline: '\n' }).data
    : lines.map((line) => line.replace(/\s(?=[V%])/g, '').split(/\s+/));
  return rows.map((row) => row.map((cell) => cell.trim()).filter(Boolean));
}

/** A cell may carry its unit, and have a decimal comma. */
function numberIn(cell: string): number {
  const digits = cell.replace(/[V%]$/i, '').trim().replace(',', '.');
  return /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(digits) ? Number(digits) : NaN;
}

/** Two columns, or two rows. Headings before the numbers are skipped. */
export function readPairs(text: string): [number, number][] {
  if (text.length > MAX_TEXT) throw new InputError(`is longer than ${MAX_TEXT} characters`);
  const rows = rowsOf(text);
  const filled = rows.filter((cells) => cells.length > 0);
  if (filled.length === 2 && filled[0].length > 2 && filled[0].length === filled[1].length) {
    return pairsIn(
      filled[0].map((cell, index) => [cell, filled[1][index]]),
      'column',
    );
  }
  return pairsIn(rows, 'line');
}

function pairsIn(rows: string[][], kind: string): [number, number][] {
  const pairs: [number, number][] = [];
  for (const [index, cells] of rows.entries()) {
    const [volts, light] = cells.map(numberIn);
    if (cells.length === 0 || cells[0].startsWith('#') || (pairs.length === 0 && Number.isNaN(volts))) continue;
    if (cells.length !== 2 || !Number.isFinite(volts + light)) {
      const found = `${kind} ${index + 1} is ${quote(cells.join(' '))}`;
      throw new InputError(`must have two numbers a ${kind}, volts and transmission: ${found}`);
    }
    pairs.push([volts, light]);
  }
  return pairs;
}

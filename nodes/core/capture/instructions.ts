/** A capture's cycles in words, as a list and as CSV. */
import Papa from 'papaparse';
import { roundToPs } from '../base/numbers';
import { type Bus, type Cycle, cycleCount, cyclesOf } from '../signals/bus';
import { hex } from '../base/units';
import { isPause, type Work } from '../base/work';
import { judgeBus } from '../families/bench';
import { busFamily } from '../families/registry';
import { isCpuBus } from './pins';
import type { Decoded } from './decode';
import { comparison, type Occurrence } from '../families/occurrences';
import type { CaptureSettings } from './spec';

/** The list is objects, which Node-RED clones for a second wire. The CSV has no such limit. */
const MAX_LISTED = 20_000;

export interface Instruction {
  op: number;
  /** The file's own time of the closing edge. */
  timeNs: number;
  /** The chips that take it, as their family numbers them. A control pin names none. */
  chips: number[];
  meaning: string;
  findings: Occurrence[];
}

export interface Listing {
  instructions: Instruction[];
  csv: string;
}

/** A capture's cycles are single bytes, so each one's data is at the index of its op. */
function* busOf(
  { cycles, resolutionNs, endNs, originNs }: Decoded,
  family: string,
  startsMidStream: boolean,
): Work<Bus> {
  const data = Buffer.alloc(cycleCount(cycles));
  for (const { op, value } of cyclesOf(cycles)) {
    data[op] = value;
    if (isPause(op)) yield;
  }
  const durationNs = endNs - originNs;
  return {
    kind: 'bus',
    family,
    ...cycles,
    data,
    durationNs,
    writeByteNs: 0,
    readByteNs: 0,
    resolutionNs,
    running: startsMidStream,
    showUnknown: false,
    captured: true,
  };
}

export function describePin({ action, value }: Cycle): string {
  return `${action} ${value ? 'high' : 'low'}`;
}

export function wordFinding(found: Occurrence): string {
  const { code, symbol, measured = 0, limit = 0 } = found;
  if (code === 'read-mismatch') return `${code} ${hex(measured)}, model ${hex(limit)}`;
  return `${code}${symbol ? ` ${symbol}` : ''} ${comparison(found)}`.trimEnd();
}

export const CSV_HEAD = ['op', 'time_ns', 'chip', 'meaning', 'findings'];

export function rowOf({ op, timeNs, chips, meaning, findings }: Instruction): (string | number)[] {
  return [op, timeNs, chips.join(' and '), meaning, findings.map(wordFinding).join(' | ')];
}

/** Text that a spreadsheet would run as a formula gets a quote in front. */
export function toCsv(rows: (string | number)[][]): string {
  return rows.length === 0 ? '' : `${Papa.unparse(rows, { escapeFormulae: true })}\r\n`;
}

export function* listing(
  decoded: Decoded,
  settings: CaptureSettings,
  wantsCsv = true,
): Work<Listing> {
  const { bus, cycles, originNs } = decoded;
  const instructions: Instruction[] = [];
  const parts = [toCsv([CSV_HEAD])];
  if (!isCpuBus(bus)) return { instructions, csv: parts[0] };
  const found = yield* judgeBus(yield* busOf(decoded, bus, settings.running), settings);
  const family = busFamily(bus);
  const describe = family.describer();
  const rows: (string | number)[][] = [];
  for (const cycle of cyclesOf(cycles)) {
    const { op, t, count } = cycle;
    const instruction = {
      op,
      timeNs: roundToPs(t + originNs),
      chips: count > 0 ? family.chipsAt(cycle) : [],
      meaning: count > 0 ? describe(cycle) : describePin(cycle),
      findings: found.of(op),
    };
    if (op < MAX_LISTED) instructions.push(instruction);
    else if (!wantsCsv) break;
    if (wantsCsv) rows.push(rowOf(instruction));
    if (!isPause(op)) continue;
    // Through a Buffer, which flattens the text: as built, it is a tree of pieces many times its
    // size.
    parts.push(Buffer.from(toCsv(rows.splice(0))).toString());
    yield;
  }
  return { instructions, csv: parts.join('') + toCsv(rows) };
}

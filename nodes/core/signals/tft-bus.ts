/**
 * What a timing converter sends to its drivers. The rises of CL2 in a line count from 0, at the
 * rise of CL1.
 */
import { bytes, int, num, optional, record } from './shape';
import { signalKind } from './signal';
import { MAX_SIDE } from './slice';
import { TFT_SCAN, type TftScan } from './tft-scan';

/** A word is one clock's data: a byte for each of D0x to D5x. */
export const LANES = 6;
const MAX_CLOCKS = 100_000;

/** A frame of words. One Buffer serves every chip on the bus, and the panel behind them. */
export interface Words {
  /** The words of each active line in turn, as they are on the wires. */
  data: Buffer;
  /** A byte a word: bit 0 is POL1 and bit 1 is POL2. Absent while both stay low. */
  pol?: Buffer;
  lineWords: number;
}

export const WORDS = { data: bytes(), pol: optional(bytes()), lineWords: int(1, MAX_SIDE) };

export function holdsLines({ data, pol, lineWords }: Words, lines: number): boolean {
  return data.length === lines * lineWords * LANES && (!pol || pol.length === lines * lineWords);
}

/** CL1, CL2, M, STPLS, POL1, POL2 and D00 to D57. */
export interface TftBus extends Words {
  kind: 'tft-bus';
  scan: TftScan;
  /** The period of CL2, its high time, and its rises in a line. */
  clockNs: number;
  clockHighNs: number;
  clocks: number;
  /**
   * The rise that takes the start pulse (STPLS). A line's words are on the rises that follow it.
   */
  startClock: number;
  /** What the bus holds on every other clock: a word, and then its POL byte. */
  idle: Buffer;
  /** How long before a rise of CL2 the data and POL change, and before a rise of CL1 M does. */
  dataSetupNs: number;
  polSetupNs: number;
  mSetupNs: number;
  /** The converter's high level. Without it, each chip's own VCC. */
  logicVolts?: number;
}

export const TFT_BUS = signalKind<TftBus>(
  'tft-bus',
  'data bus',
  {
    ...WORDS,
    scan: TFT_SCAN,
    clockNs: num(1e-3, 1e12),
    clockHighNs: num(0),
    clocks: int(0, MAX_CLOCKS),
    startClock: int(0, MAX_CLOCKS),
    idle: bytes(LANES + 1, LANES + 1),
    dataSetupNs: num(),
    polSetupNs: num(),
    mSetupNs: num(),
    logicVolts: optional(num()),
  },
  (bus) => holdsLines(bus, bus.scan.activeLines),
);

export interface EioPulse {
  /** The rise of CL2 that takes it: clock 1 of the chip that it starts. */
  clock: number;
  /** Its edges, from the rise of CL1. */
  riseNs: number;
  fallNs: number;
}

/** An EIO wire. The pulse comes in every active line; without one the wire stays low. */
export interface StartPulse {
  kind: 'start-pulse';
  scan?: TftScan;
  pulse?: EioPulse;
  /** The sender's high level. Without it, each chip's own VCC. */
  logicVolts?: number;
}

export const START_PULSE = signalKind<StartPulse>('start-pulse', 'start pulse (EIO)', {
  scan: optional(TFT_SCAN),
  pulse: optional(record<EioPulse>({ clock: int(0, MAX_CLOCKS), riseNs: num(), fallNs: num() })),
  logicVolts: optional(num()),
});

/**
 * FRM and CL3. CL3 rises with CL1, and FRM is high for the rise that puts line `firstLine` on the
 * source lines.
 */
export interface GateTiming {
  kind: 'gate-timing';
  scan: TftScan;
  firstLine: number;
}

export const FIRST_LINE = int(0, 1_000_000);

export const GATE_TIMING = signalKind<GateTiming>('gate-timing', 'gate timing (FRM and CL3)', {
  scan: TFT_SCAN,
  firstLine: FIRST_LINE,
});

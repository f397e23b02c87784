/** Bus cycles as `lcd-host` takes them, and what the decoders share. */
import { InputError } from '../errors';
import type { Notice, Wave } from '../formats/capture/waveform';
import type { Edges } from '../signals/bus';
import { amount } from '../units';
import { Cursor, type Pulse, pulsesOf } from './cursor';
import { DATA_PINS } from './pins';
import type { Wiring } from './wiring';

/** Half of what a host takes: each cycle here has its edges too, and both copies must fit a small heap. */
export const MAX_CYCLES = 500_000;

export interface Op {
  t: number;
  cs?: readonly number[];
  rs?: number;
  address?: number;
  write?: number;
  read?: true;
  /** The byte on the bus at the end of a read. */
  seen?: number;
  pin?: 'RESET' | 'DISPOFF';
  level?: number;
  edges?: Partial<Edges>;
}

export function wavesOf(wiring: Wiring, pins: readonly string[]): Wave[] {
  return pins.flatMap((pin) => wiring.get(pin) ?? []);
}

/** Refuses too long a capture before any of it is decoded. */
export function checkCycleCount(wiring: Wiring, strobes: readonly string[]): void {
  const pulses = wavesOf(wiring, strobes).reduce((sum, { levels }) => sum + Math.floor(levels.length / 2), 0);
  if (pulses > MAX_CYCLES) throw tooManyCycles();
}

function tooManyCycles(): InputError {
  const message = `The capture has more than the limit of ${MAX_CYCLES} bus cycles. Capture a shorter time.`;
  return new InputError(message, 'too-large');
}

/** Collects the ops of a capture. It is given the file's times, and keeps them from `originNs`. */
export class OpList {
  private readonly accesses: Op[] = [];
  private readonly data: Cursor;
  private undefinedWrites = 0;
  private firstUndefinedNs = 0;
  private narrowestNs = Infinity;

  constructor(
    private readonly wiring: Wiring,
    private readonly originNs: number,
  ) {
    this.data = new Cursor(wavesOf(wiring, DATA_PINS));
  }

  /**
   * @param latchNs When the data is taken, if that is before the strobe's end.
   * @param edges Those of the address and the select.
   */
  add(target: Omit<Op, 't'>, isRead: boolean, strobe: Pulse, edges: Partial<Edges>, latchNs = strobe.toNs): Op {
    const data = this.data.moveBefore(latchNs);
    const op: Op = { t: strobe.toNs - this.originNs, ...target };
    if (isRead) op.read = true;
    else op.write = data.value;
    if (isRead && !data.unknown) op.seen = data.value;
    op.edges = this.known({ open: strobe.fromNs, data: data.lastNs, dataEnd: data.nextNs, ...edges });
    if (this.accesses.push(op) > MAX_CYCLES) throw tooManyCycles();
    if (op.cs?.length === 0) return op;
    if (!isRead && data.unknown && this.undefinedWrites++ === 0) this.firstUndefinedNs = strobe.toNs;
    this.narrowestNs = Math.min(this.narrowestNs, strobe.toNs - strobe.fromNs);
    return op;
  }

  /** The accesses, with the control pins' changes among them. */
  finish(): Op[] {
    const pins = [...this.pinOps('RST', 'RESET'), ...this.pinOps('DISPOFF', 'DISPOFF')];
    if (pins.length + this.accesses.length > MAX_CYCLES) throw tooManyCycles();
    return pins.length === 0 ? this.accesses : this.accesses.concat(pins).sort((a, b) => a.t - b.t);
  }

  notices(resolutionNs: number): Notice[] {
    const notices: Notice[] = [];
    if (this.undefinedWrites > 0) {
      const message =
        `In ${this.undefinedWrites} writes, the first at ${amount(this.firstUndefinedNs, 'ns')}, ` +
        'a data line is X or Z. It is taken as 0: drive all eight.';
      notices.push({ code: 'capture-undefined-level', severity: 'warning', message });
    }
    if (this.narrowestNs < 1.5 * resolutionNs) {
      const message =
        `Some strobes last one sample (${amount(resolutionNs, 'ns')}), so others may have been missed. ` +
        'If the picture has gaps, sample faster.';
      notices.push({ code: 'capture-undersampled', severity: 'info', message });
    }
    return notices;
  }

  private known(times: Partial<Edges>): Partial<Edges> {
    const edges: Partial<Edges> = {};
    for (const name in times) {
      const time = times[name as keyof Edges] ?? NaN;
      if (Number.isFinite(time)) edges[name as keyof Edges] = time - this.originNs;
    }
    return edges;
  }

  /** A pulse that began before the file has no known width. It is left out, unless the bus was used during it. */
  private pinOps(name: string, pin: Op['pin']): Op[] {
    const wave = this.wiring.get(name);
    const ops: Op[] = [];
    for (const { fromNs, toNs } of wave ? pulsesOf(wave, 0) : []) {
      const end = toNs - this.originNs;
      if (fromNs === -Infinity && end < (this.accesses.at(0)?.t ?? Infinity)) continue;
      ops.push({ t: Math.max(0, fromNs - this.originNs), pin, level: 0 });
      if (end < Infinity) ops.push({ t: end, pin, level: 1 });
    }
    return ops;
  }
}

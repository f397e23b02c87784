/** What the CPU sides of the HD61202U and the HD61830 share: select, reset, the busy flag and the bus's rules. */
import type { Step } from '../../board/part';
import type { Limit } from '../../limits';
import { choice } from '../../settings';
import { type Bus, type Cycle, cyclesOf, type Read } from '../../signals/bus';
import type { Moment } from '../../signals/finding';
import { amount, round } from '../../units';
import { compareRead } from '../bus-checks';
import { type BusLimits, checkCycle } from './ac';
import type { OutputRegister } from './output-register';

export const BUSY = 0x80;

/** Writes that must pass a chip by before it counts as never selected. Half an HD61202U's RAM is no short test. */
export const NEVER_SELECTED_WRITES = 256;

export const WHILE_BUSY_SETTING = {
  whileBusy: choice({
    label: 'Write while busy',
    default: 'accept',
    options: { accept: 'Accept it, and warn', drop: 'Drop it, and warn' },
  }),
};

/** A chip's registers and RAM, as its bus port sees them. */
export interface Registers {
  /** The level of RS that reads the status. */
  readonly statusRs: number;
  readonly output: OutputRegister;
  /** The status byte less its busy bit. Undefined where the datasheet leaves those bits open. */
  status(inReset: boolean): number | undefined;
  reset(moment: Moment): void;
  /** The traffic starts after an initialisation that it does not hold. */
  assumeRunning(): void;
  /** Carries out a write or a data read, and returns for how many ns it leaves the chip busy. */
  execute(step: Step, cycle: Cycle): number;
}

export interface PortOptions {
  /** The chip's select line, counted from 0. */
  cs: number;
  whileBusy: 'accept' | 'drop';
  limits: BusLimits;
  resetLimits?: { width: Limit; rise: Limit };
}

/** What lasts for one slice only: between slices, everything settles. */
interface Pass {
  step: Step;
  reads: Read[];
  busySince: number;
  busyUntil: number;
  resetFall?: Cycle;
}

export class Port {
  inReset = false;
  private everSelected = false;
  private writesForOthers = 0;

  constructor(
    private readonly registers: Registers,
    private readonly options: PortOptions,
  ) {}

  get neverSelected(): boolean {
    return !this.everSelected && this.writesForOthers >= NEVER_SELECTED_WRITES;
  }

  /** Applies one slice's cycles, and returns what the chip put on the bus. */
  run(step: Step, bus: Bus | undefined): Read[] {
    const pass: Pass = { step, reads: [], busySince: -Infinity, busyUntil: -Infinity };
    let previous: Cycle | undefined;
    let firstForOthers: Cycle | undefined;
    if (bus?.running) this.registers.assumeRunning();
    for (const cycle of bus ? cyclesOf(bus) : []) {
      if (cycle.action === 'RESET') this.setReset(pass, cycle, bus?.resolutionNs);
      if (cycle.action !== 'write' && cycle.action !== 'read') continue;
      if ((cycle.select >> this.options.cs) & 1) {
        this.everSelected = true;
        checkCycle(step.findings, this.options.limits, bus?.resolutionNs ?? 0, cycle, previous);
        this.access(pass, cycle);
      } else if (cycle.action === 'write') {
        this.writesForOthers++;
        firstForOthers ??= cycle;
      }
      previous = cycle;
    }
    if (this.neverSelected) {
      const message =
        `None of the ${this.writesForOthers} writes since power-up selected this chip, on select line ` +
        `${this.options.cs}. Check that line and its polarity, and the width that the firmware is built for.`;
      step.findings.raise('chip-never-selected', 'warning', message, { t: firstForOthers?.t, op: firstForOthers?.op });
    }
    return pass.reads;
  }

  private setReset(pass: Pass, cycle: Cycle, tolerance?: number): void {
    const { t, op, value, timed, edges } = cycle;
    if (this.inReset === (value === 0)) return;
    this.inReset = value === 0;
    if (this.inReset) {
      pass.resetFall = cycle;
      pass.busyUntil = -Infinity;
      this.registers.reset({ t, op });
    } else if (this.options.resetLimits) {
      const { width, rise } = this.options.resetLimits;
      const lowNs = timed && pass.resetFall ? t - pass.resetFall.t : undefined;
      pass.step.findings.check('ac-timing', width, lowNs, { advice: 'Hold reset low for longer.', tolerance, t, op });
      pass.step.findings.check('ac-timing', rise, edges.slope, { advice: 'Drive reset from a logic output.', t, op });
    }
  }

  private access(pass: Pass, cycle: Cycle): void {
    const { registers } = this;
    const isRead = cycle.action === 'read';
    // What a capture saw of two chips' fight is neither's answer.
    const own = isRead && isContended(pass.step, cycle) ? { ...cycle, value: -1 } : cycle;
    if (isRead && cycle.rs === registers.statusRs) {
      pass.reads.push({ op: cycle.op, value: this.readStatus(pass, own) });
      return;
    }
    if (isRead) pass.reads.push({ op: cycle.op, value: registers.output.value });
    if (!this.accepts(pass, cycle)) return;
    const busyNs = registers.execute(pass.step, own);
    if (busyNs === 0) return;
    pass.busySince = cycle.t;
    pass.busyUntil = cycle.t + busyNs;
  }

  private readStatus(pass: Pass, cycle: Cycle): number {
    const seen = cycle.value;
    // The model's busy time is a bound, so a real chip that says it is ready is believed.
    if (seen >= 0 && !(seen & BUSY)) pass.busyUntil = -Infinity;
    const status = this.registers.status(this.inReset);
    if (status !== undefined) compareRead(pass.step, cycle, status | (seen & BUSY));
    return (status ?? 0) | (isBusy(pass, cycle) ? BUSY : 0);
  }

  private accepts(pass: Pass, cycle: Cycle): boolean {
    const { t, op, action } = cycle;
    const { findings } = pass.step;
    if (this.inReset) {
      const message = `A ${action} came while reset was low, when only the status can be read. Release reset first.`;
      findings.raise('write-while-busy', 'warning', message, { symbol: 'RESET', t, op });
      return false;
    }
    if (!isBusy(pass, cycle)) return true;
    const [measured, limit] = [round(t - pass.busySince, 9), round(pass.busyUntil - pass.busySince, 9)];
    const accepted = this.options.whileBusy === 'accept';
    const describe = (): string =>
      `A ${action} came ${amount(measured, 'ns')} after the last instruction, which keeps the chip busy for up to ` +
      `${amount(limit, 'ns')}. It was ${accepted ? 'accepted here, but a real chip may lose it' : 'dropped'}. ` +
      'Poll the busy flag, or wait that long.';
    findings.raise('write-while-busy', 'warning', describe, { measured, limit, unit: 'ns', t, op });
    return accepted;
  }
}

/** A picosecond covers the rounding of a wait that is exactly as long as busy. */
function isBusy({ busyUntil }: Pass, { t }: Cycle): boolean {
  return t < busyUntil - 1e-3;
}

function isContended({ findings }: Step, { select, t, op }: Cycle): boolean {
  if ((select & (select - 1)) === 0) return false;
  const describe = (): string => {
    const lines = [...select.toString(2)].reverse().flatMap((bit, line) => (bit === '1' ? [line] : []));
    return `A read had chips ${lines.join(' and ')} selected, so each drove the data bus. Select one chip for a read.`;
  };
  findings.raise('bus-contention', 'error', describe, { t, op });
  return true;
}

/** Traffic that starts in mid-stream holds data for an address that was set before it. */
export function skipUnaddressed({ findings }: Step, { t, op }: Cycle): void {
  const message = 'Data came before the traffic first said where it goes, and was left out. Start the capture earlier.';
  findings.raise('address-unknown', 'info', message, { t, op });
}

/** The cure for a display that was never switched on, which a late capture also looks like. */
export const ALREADY_RUNNING = 'If this is a capture that starts later, set "already running" in the capture node.';

/** Holds an HD66350T's supplies, straps and signals against its datasheet. */
import type { Step } from '../../board/part';
import type { Power } from '../../power';
import { LANES, type Pulse, type TftBus } from '../../signals/tft-bus';
import { amount, round } from '../../units';
import { checkLogic } from '../supply';
import {
  AC,
  CLOCK,
  EDGE_NS,
  FSL_MHZ,
  FULL_SPEED_VCC,
  OVERSHOOT_VOLTS,
  RATINGS,
  REFERENCE_MARGINS,
  SLOW_CLOCK,
} from './limits';
import { type Hd66350Settings, leadsOf, outputsOf } from './spec';

export function checkSupplies(step: Step, power: Power, gamma: readonly number[]): void {
  const { vlcd } = power;
  const { middleVolts, railVolts } = REFERENCE_MARGINS;
  checkLogic(step, RATINGS, power);
  step.findings.check('supply-range', RATINGS.vlcd, vlcd, { advice: 'Change VLCD in lcd-power.' });
  const advice =
    `The order is VLCD − ${railVolts} ≥ V0 ≥ … ≥ V4 ≥ VLCD/2 + ${middleVolts}, and ` +
    `VLCD/2 − ${middleVolts} ≥ V5 ≥ … ≥ V9 ≥ ${railVolts} V: change it in lcd-power or msg.lcd.gamma.`;
  gamma.forEach((volts, index) => {
    const [min, top] = index < 5 ? [vlcd / 2 + middleVolts, vlcd - railVolts] : [railVolts, vlcd / 2 - middleVolts];
    const max = index % 5 === 0 ? top : Math.min(top, gamma[index - 1]);
    const rating = { absoluteMin: -OVERSHOOT_VOLTS, absoluteMax: vlcd + OVERSHOOT_VOLTS };
    const limit = { symbol: `V${index}`, what: 'A reference', unit: 'V', min: round(min, 9), max: round(max, 9) };
    step.findings.check('supply-range', { ...limit, ...rating }, volts, { advice });
  });
}

/** The rules that every chip on a bus is held to, whether or not it is started. */
export function checkBus({ findings }: Step, bus: TftBus, power: Power): void {
  const { clockNs, clockHighNs, dataSetupNs, polSetupNs } = bus;
  const ac = (symbol: keyof typeof AC, value: number, advice: string): boolean =>
    findings.check('ac-timing', AC[symbol], value, { advice: `In lcd-tcon, ${advice}.` });
  const slower = 'lower the dot clock, or transfer on two buses';
  findings.check('clock-range', power.vcc < FULL_SPEED_VCC ? SLOW_CLOCK : CLOCK, 1000 / clockNs, {
    advice: `In lcd-tcon, ${slower}.`,
  });
  ac('Trate', clockNs, slower);
  ac('Tcwh', clockHighNs - EDGE_NS, 'raise the duty of CL2, or lower the dot clock');
  ac('Tcwl', clockNs - clockHighNs - EDGE_NS, 'lower the duty of CL2, or the dot clock');
  ac('Tds', dataSetupNs, 'lengthen the data setup');
  ac('Tdh', clockNs - dataSetupNs, 'shorten the data setup');
  if (bus.pol) {
    ac('Tps', polSetupNs, 'lengthen the POL setup');
    ac('Tph', clockNs - polSetupNs, 'shorten the POL setup');
  }
  ac('Tcl1wh', bus.scan.cl1HighNs, 'lengthen CL1');
  if (bus.scan.mLines > 0) ac('Tms', bus.mSetupNs, 'lengthen the M setup');
  ac('extraClocks', bus.clocks - bus.lineWords, 'raise the horizontal total');
}

/** The rules about when this chip's own start pulse, and so its data, comes. */
export function checkStart({ findings }: Step, bus: TftBus, pulse: Pulse, words: number): void {
  const ac = (symbol: keyof typeof AC, value: number, advice: string): boolean =>
    findings.check('ac-timing', AC[symbol], value, { advice: `In lcd-tcon, ${advice}.` });
  const takenNs = pulse.clock * bus.clockNs;
  const lastData = Math.min(pulse.clock + words, bus.startClock + bus.lineWords);
  ac('Tss', takenNs - pulse.riseNs, 'lengthen the start pulse setup, or lower the dot clock');
  ac('Tsh', pulse.fallNs - takenNs, 'shorten the start pulse setup');
  ac('Tinv', pulse.clock, 'start later after CL1');
  ac('Tcl1-eio', pulse.riseNs, 'start later after CL1');
  ac('Tldt', bus.clocks - lastData, 'raise the horizontal total, or start sooner after CL1');
}

/** What FSL, STPLS and ODD/EVN do inside the chip is not described, so a wrong one is only reported. */
export function checkStraps({ findings }: Step, straps: Hd66350Settings, bus: TftBus, pulse?: Pulse): void {
  const { os, fsl, stpls, oddevn } = straps;
  const mhz = round(1000 / bus.clockNs, 9);
  const clock = `CL2 is ${amount(mhz, 'MHz')}`;
  const against = (limit: number): object => ({ measured: mhz, limit, unit: 'MHz' });
  if (fsl ? mhz < FSL_MHZ.change : mhz > FSL_MHZ.change) {
    const message = `FSL is ${fsl}, but ${clock}. Set FSL to ${1 - fsl} ${fsl ? 'below' : 'above'} ${FSL_MHZ.change} MHz.`;
    findings.raise('strap', 'warning', message, { symbol: 'FSL', ...against(FSL_MHZ.change) });
  } else if (mhz < FSL_MHZ.lowest) {
    const message = `${clock}, and the datasheet gives no FSL setting below ${FSL_MHZ.lowest} MHz. It is run as usual.`;
    findings.raise('strap', 'info', message, { symbol: 'FSL', ...against(FSL_MHZ.lowest) });
  }
  if (!stpls) {
    // Assumed: "high-speed operation" is the range that needs FSL high.
    const message = `STPLS is tied low and ${clock}; above ${FSL_MHZ.change} MHz it must take the start pulse. Set it to 1.`;
    const severity = mhz > FSL_MHZ.change ? 'warning' : 'info';
    findings.raise('strap', severity, message, { symbol: 'STPLS', ...against(FSL_MHZ.change) });
  }
  if (outputsOf(os) !== leadsOf(straps)) {
    const message = `OS is ${os}, for ${outputsOf(os)} outputs, but ${leadsOf(straps)} are bonded. Set OS to ${1 - os}.`;
    findings.raise('strap', 'warning', message, { symbol: 'OS' });
  }
  if (!os && oddevn) {
    findings.raise('strap', 'warning', 'ODD/EVN is 1 with 384 outputs. Set it to 0.', { symbol: 'ODD/EVN' });
  }
  if (!pulse) return;

  // STPLS shows a chip how long after the first one it was started.
  const words = outputsOf(os) / LANES;
  const place = (pulse.clock - bus.startClock) / words;
  if (!Number.isInteger(place)) {
    const message =
      `It starts ${pulse.clock - bus.startClock} clocks after the first chip, which is no multiple of its own ${words}: ` +
      'its OS differs from that of a chip before it. Give the whole chain one OS.';
    findings.raise('strap', 'warning', message, { symbol: 'OS' });
  } else if (os && oddevn !== place % 2) {
    const message = `ODD/EVN is ${oddevn}, but the chip is number ${place + 1} of its chain. Set it to ${1 - oddevn}.`;
    findings.raise('strap', 'warning', message, { symbol: 'ODD/EVN' });
  }
}

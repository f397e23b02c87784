/** `lcd-probe` without Node-RED. */
import { encodePng } from '../formats/png-writer';
import { InputError } from '../errors';
import { readSettings } from '../settings';
import { readPacket } from '../signals/packet';
import { finish } from '../work';
import type { Mark } from './marks';
import { admit, type Facts, Look } from './probe';
import { rasterise, toSvg } from './shapes';
import { PROBE_SPEC, type ProbeSettings } from './spec';

export interface Snapshot {
  vcd(): string;
  diagram(): Facts & { marks: Mark[]; svg: string; png: Buffer };
}

/** @param wires What parts sent for one input: `board.trace(payload).results.get(id).outputs[port]`. */
export function probe(wires: readonly unknown[], settings: Partial<ProbeSettings> = {}): Snapshot {
  if (wires.length === 0) throw new InputError('The probe needs at least one wire');
  const look = new Look(
    wires.map((wire) => admit(readPacket(wire))),
    readSettings(PROBE_SPEC.settings, settings),
  );
  return {
    vcd: () => finish(look.vcd()).text,
    diagram() {
      const { drawing, ...facts } = finish(look.diagram());
      return { ...facts, svg: toSvg(drawing), png: encodePng(finish(rasterise(drawing))) };
    },
  };
}

import { InputError } from '../errors';
import { type Power, readPower } from '../power';
import { readSettings, type Schema, type Settings } from '../settings';
import { type Finding, Findings, mergeFindings } from '../signals/finding';
import type { Packet } from '../signals/packet';
import type { Slice, Source } from '../signals/slice';
import { Inputs } from './inputs';
import type { Outputs, Part, PartStep, PartType, Report, Step } from './part';

/** What a node made of one slice. */
export interface Result {
  slice: Slice;
  outputs: (Packet | Report | undefined)[];
  /** Its own findings, and those together with all that reached it. */
  own: Finding[];
  findings: Finding[];
  status?: string;
}

export function isReport(output: object): output is Report {
  return 'kind' in output && output.kind === 'report';
}

export function toResult(outputs: Outputs, step: Step, upstream: Finding[][] = []): Result {
  const { slice, self: from, status } = step;
  const own = mergeFindings([step.findings.list()]);
  const findings = mergeFindings([...upstream, own]);
  const wrapped = outputs.map((signal, port): Packet | Report | undefined =>
    !signal || isReport(signal) ? signal : { lcdPacket: 1, slice, from, port, signal, findings },
  );
  return { slice, outputs: wrapped, own, findings, status };
}

export function namesOf(sources: readonly Source[]): string {
  return sources.map(({ name }) => `"${name}"`).join(' and ');
}

/** What a join knows about a slice, beyond its packets. */
export interface Absences {
  lost?: readonly Source[];
  /** Entries of other boards whose signals arrive here. */
  strangers?: readonly Source[];
}

/** A part in its place on a board: it checks what arrives, handles power cycles and wraps what leaves. */
export class Station<S extends Schema = Schema> {
  readonly settings: Settings<S>;
  private readonly power: Power;
  private part: Part;

  constructor(
    readonly self: Source,
    private readonly type: PartType<S>,
    saved: object,
    power?: object,
  ) {
    this.settings = readSettings(type.settings, saved);
    this.power = readPower(power ?? type.power);
    this.part = type.create(this.settings, this.power);
  }

  /** Checks a packet's signal before it may join a slice. */
  admit(packet: Packet): Packet {
    if (packet.from.id === this.self.id) throw new InputError('Its own output is wired back to its input');
    const kind = this.part.accepts.find(({ kind }) => kind === packet.signal.kind);
    return kind ? { ...packet, signal: kind.read(packet.signal) } : packet;
  }

  missing(packets: readonly Packet[]): string[] {
    return this.part.missing(new Inputs(packets));
  }

  run(packets: readonly Packet[], { lost = [], strangers = [] }: Absences = {}): Result {
    const { slice } = packets[0];
    if (slice.reset) this.part = this.type.create(this.settings, this.power);
    const step = { self: this.self, slice, inputs: new Inputs(packets), findings: new Findings(this.self), lost };
    this.checkWiring(step, strangers);
    return toResult(
      this.part.run(step),
      step,
      packets.map((packet) => packet.findings),
    );
  }

  private checkWiring({ inputs, findings, lost }: PartStep, strangers: readonly Source[]): void {
    for (const { signal, from } of inputs.packets) {
      if (this.part.accepts.some(({ kind }) => kind === signal.kind)) continue;
      const message = `It has no pins for the ${signal.kind} signal from "${from.name}". Remove or move that wire.`;
      findings.raise('wiring', 'warning', message, { symbol: signal.kind });
    }
    if (strangers.length > 0) {
      const message = `It also gets signals from the board of ${namesOf(strangers)}. Remove the wire between the boards.`;
      findings.raise('wiring', 'warning', message, { symbol: 'board' });
    }
    if (this.part.manySources) return;
    for (const kind of this.part.accepts) {
      const sources = inputs.all(kind).map(({ from }) => from);
      if (sources.length < 2) continue;
      const message = `${namesOf(sources)} each drive its ${kind.title} pins; the first is used. Keep one wire.`;
      findings.raise('bus-contention', 'error', message, { symbol: kind.kind });
    }
    const missing = this.part.missing(inputs);
    if (missing.length > 0) {
      const who = lost.length > 0 ? `: ${namesOf(lost)} did not answer` : '';
      const advice = "Check that wire, or raise this node's timeout if the source is slow.";
      findings.raise('missing-signal', 'warning', `No ${missing.join(' or ')} signal came${who}. ${advice}`);
    }
  }
}

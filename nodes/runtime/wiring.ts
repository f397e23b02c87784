/** Which nodes of one deploy's flows feed which, as far as pictures are concerned. */
import { type RunningNode, textOf } from '../core/board/flow/flatten';
import { closure, type FlowReader, isPlainWire } from '../core/board/flow/netlist';

/** What leaves these is a tap, and no picture. */
const PAGES = ['lcd-web', 'ui-lcd'];
const SCREENS = [...PAGES, 'lcd-framebuffer'];
const PICTURE_MAKERS = ['lcd-draw', 'lcd-avr', 'lcd-capture'];

/**
 * Where a board's signals end. `elsewhere` is a node that may take them to a panel out of sight,
 * as `mqtt out` does. They are only `watched` by a probe, a debug node or a wire for reads.
 */
export type Destination = 'panel' | 'elsewhere' | 'watched' | 'nowhere';

export class FlowWiring {
  private readonly running: Map<string, RunningNode>;
  private readonly senders = new Map<string, string[]>();
  private readonly upstreams = new Map<string, Set<string>>();
  private readonly downstreams = new Map<string, string[]>();

  /** @param reader None for flows that cannot be read. Nothing is then known to be wired. */
  constructor(private readonly reader?: FlowReader) {
    this.running = reader?.running ?? new Map();
    for (const id of this.running.keys()) {
      for (const target of this.after(id)) {
        const senders = this.senders.get(target) ?? [];
        this.senders.set(target, senders);
        senders.push(id);
      }
    }
  }

  has(id: string): boolean {
    return this.running.has(id);
  }

  /** To stand in a sentence. */
  nameOf(id: string): string {
    const name = textOf(this.running.get(id)?.saved.name);
    return name ? `"${name}"` : `the ${this.typeOf(id)} node`;
  }

  /**
   * The nodes whose messages reach this one, the nearest first. The search ends at an `lcd-draw`,
   * which answers for the age of its readings itself.
   */
  upstream(id: string): ReadonlySet<string> {
    const before = (one: string): string[] =>
      one !== id && this.typeOf(one) === 'lcd-draw' ? [] : (this.senders.get(one) ?? []);
    const found = this.upstreams.get(id) ?? closure([id], before);
    this.upstreams.set(id, found);
    return found;
  }

  /** The nodes that its first output reaches. */
  downstream(id: string): string[] {
    const first = this.running.get(id)?.wires[0] ?? [];
    const found = this.downstreams.get(id) ?? [...closure(first, (one) => this.after(one))];
    this.downstreams.set(id, found);
    return found;
  }

  /** It makes pictures, or is where messages begin. A button that sends once is no source. */
  isSource(id: string): boolean {
    const node = this.running.get(id);
    const type = this.typeOf(id);
    if (PICTURE_MAKERS.includes(type) || this.reader?.typeOf(id)) return true;
    if (type === 'inject') return Boolean(node?.saved.repeat || node?.saved.crontab);
    return !this.senders.has(id) && !isPlainWire(type);
  }

  feedsScreen(id: string): boolean {
    return this.downstream(id).some((one) => SCREENS.includes(this.typeOf(one)));
  }

  /** The nodes whose messages reach this one unchanged. */
  wiredTo(id: string): string[] {
    const before = (one: string): string[] =>
      one === id || isPlainWire(this.typeOf(one)) ? (this.senders.get(one) ?? []) : [];
    return [...closure([id], before)];
  }

  destinationOf(entryId: string): Destination {
    if (!this.has(entryId)) return 'elsewhere';
    const onwards = (id: string): string[] => this.signalWires(id).flat();
    const reached = [...closure([entryId], onwards)];
    const types = reached.map((id) => this.typeOf(id));
    if (types.includes('lcd-panel')) return 'panel';
    const isExit = (id: string, at: number): boolean =>
      onwards(id).length === 0 &&
      !(this.reader?.typeOf(id) || isPlainWire(types[at]) || types[at] === 'debug');
    if (reached.some(isExit)) return 'elsewhere';
    const isWatching = (id: string, at: number): boolean =>
      ['lcd-probe', 'debug'].includes(types[at]) || this.after(id).length > onwards(id).length;
    return reached.some(isWatching) ? 'watched' : 'nowhere';
  }

  private typeOf(id: string): string {
    return textOf(this.running.get(id)?.saved.type);
  }

  private after(id: string): string[] {
    const wires = PAGES.includes(this.typeOf(id)) ? [] : this.running.get(id)?.wires;
    return wires?.flat().filter((target) => this.has(target)) ?? [];
  }

  /** Less a chip's output of what was read, and a probe's diagrams. */
  private signalWires(id: string): string[][] {
    const outputs = this.reader?.typeOf(id)?.outputs ?? [];
    const isProbe = this.typeOf(id) === 'lcd-probe';
    return (this.running.get(id)?.wires ?? [])
      .filter((_, port) => !(isProbe ? port > 0 : /\breads?$/.test(outputs[port] ?? '')))
      .map((targets) => targets.filter((target) => this.has(target)));
  }
}

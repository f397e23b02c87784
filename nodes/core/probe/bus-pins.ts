/** The pins of a CPU bus, under the names that `lcd-capture` knows. */
import { finish, isPause, type Work } from '../base/work';
import { strobesOf } from '../buses/strobes';
import type { ControlLevels } from '../buses/waves';
import { busFamily } from '../families/registry';
import {
  type Bus,
  countUntil,
  type Cycle,
  cycleCount,
  cyclesOf,
  packCycles,
  pinCyclesOf,
  slicePacked,
} from '../signals/bus';
import type { Pin, Tap, Window } from '../signals/waveform/pin';
import { glanceAt, wholeBus } from './bus-windows';

export const POWER_ON_LEVELS: ControlLevels = { RESET: 1, DISPOFF: 1 };

const NO_BYTES = Buffer.alloc(0);
/** A strobe's shape depends on the one before, and the pins hold its values until the next. */
const STROBES_BESIDE = 3;

/** Much faster than with them. */
function withoutEdges({ cycles }: Bus, from: number, to: number): Iterable<Cycle> {
  return cyclesOf(slicePacked({ cycles, edges: NO_BYTES }, from, to));
}

/** RESET and DISPOFF keep their levels from one message to the next. */
export function levelsAfterBus(bus: Bus, before: ControlLevels, endOp = Infinity): ControlLevels {
  const levels = { ...before };
  for (const { op, action, value } of pinCyclesOf(bus)) {
    if (op >= endOp) break;
    if (action === 'RESET' || action === 'DISPOFF') levels[action] = value;
  }
  return levels;
}

const outlines = new WeakMap<Bus, Bus>();

/** The cycles that decide which pins there are, and the levels of the control pins. */
export function* outlining(bus: Bus): Work<Bus> {
  const known = outlines.get(bus);
  if (known) return known;
  const telling: Cycle[] = [];
  let selects = 0;
  let index = 0;
  for (const cycle of withoutEdges(bus, 0, cycleCount(bus))) {
    if (cycle.count === 0 || (cycle.select & ~selects) !== 0) telling.push(cycle);
    selects |= cycle.select;
    if (isPause(index++)) yield;
  }
  const outline = { ...bus, ...packCycles(telling) };
  outlines.set(bus, outline);
  return outline;
}

/** The cycles that shape a window, so that its cost does not depend on where it lies. */
function near(bus: Bus, { fromNs, toNs }: Window): Bus {
  const beyond = (start: number, step: 1 | -1): number => {
    let index = start;
    for (let strobes = 0; strobes < STROBES_BESIDE && index >= 0; index += step) {
      const [cycle] = withoutEdges(bus, index, index + 1);
      if (!cycle) break;
      if (cycle.count > 0) strobes++;
    }
    return index;
  };
  const first = beyond(countUntil(bus, fromNs) - 1, -1) + 1;
  return { ...bus, ...slicePacked(bus, first, beyond(countUntil(bus, toNs), 1)) };
}

export function tapBus(bus: Bus, levels: ControlLevels): Tap {
  const { style } = busFamily(bus.family);
  const outline = finish(outlining(bus));
  const pinsOf = (part: Bus): Pin[] => style.waves(outline, () => strobesOf(part, style), levels);
  return {
    pins: pinsOf(outline).map((pin, index) => ({
      ...pin,
      changes: (window) => pinsOf(near(bus, window))[index].changes(window),
    })),
    whole: (fromNs) => wholeBus(bus, fromNs),
    glance(fromNs) {
      const window = glanceAt(bus, fromNs ?? -Infinity);
      return fromNs === undefined ? window : { fromNs, toNs: fromNs + window.toNs - window.fromNs };
    },
  };
}

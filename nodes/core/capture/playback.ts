/** Cuts a decoded capture into messages for `lcd-host`, one for each picture that is wanted. */
import { InputError } from '../errors';
import type { Notice } from '../formats/capture/waveform';
import type { Family } from '../signals/bus';
import { amount } from '../units';
import type { Decoded } from './decode';
import type { LineTiming } from './line-timing';
import type { Op } from './ops';
import type { CaptureSettings } from './spec';

/** As many inputs as a host lets wait. */
export const MAX_PICTURES = 100;

export interface HostPayload {
  ops: Op[];
  /** The bus that the ops were decoded as. */
  controller?: Family;
  resolutionNs: number;
  running: boolean;
  showUnknown: boolean;
  timing?: LineTiming;
  findings: Notice[];
}

export interface Scene {
  payload: HostPayload;
  /** The file's times: where the ops' `t` is 0, and where the picture is taken. */
  fromNs: number;
  atNs: number;
}

export function pictureTimes({ startNs, endNs }: Decoded, { picture, atMs, intervalMs }: CaptureSettings): number[] {
  if (picture !== 'interval') return [picture === 'at' ? Math.round(atMs * 1e9) / 1000 : endNs];
  const count = Math.max(1, Math.ceil((endNs - startNs) / (intervalMs * 1e6)));
  if (count > MAX_PICTURES) {
    throw new InputError(
      `A picture every ${intervalMs} ms makes ${count}, and the limit is ${MAX_PICTURES}. ` +
        `The capture lasts ${amount(endNs - startNs, 'ns')}: choose a longer interval.`,
    );
  }
  return Array.from({ length: count }, (_, index) =>
    index < count - 1 ? startNs + (index + 1) * intervalMs * 1e6 : endNs,
  );
}

function earlier(op: Op, ns: number): Op {
  if (!op.edges) return { ...op, t: op.t - ns };
  const edges = Object.fromEntries(Object.entries(op.edges).map(([name, time]) => [name, time - ns]));
  return { ...op, t: op.t - ns, edges };
}

/** Each scene holds the ops since the one before. */
export function* scenesOf(decoded: Decoded, settings: CaptureSettings): Generator<Scene, void> {
  const { bus, ops, originNs, resolutionNs, timing, notices: findings } = decoded;
  let [first, fromNs] = [0, originNs];
  for (const atNs of pictureTimes(decoded, settings)) {
    let end = first;
    while (end < ops.length && ops[end].t <= atNs - originNs) end++;
    const part = ops.slice(first, end);
    const shiftNs = fromNs - originNs;
    const payload: HostPayload = {
      ops: shiftNs === 0 ? part : part.map((op) => earlier(op, shiftNs)),
      ...(bus === 'timing' ? {} : { controller: bus }),
      resolutionNs,
      running: settings.running && fromNs === originNs,
      showUnknown: settings.showUnknown,
      ...(timing ? { timing } : {}),
      findings,
    };
    yield { payload, fromNs, atNs };
    [first, fromNs] = [end, atNs];
  }
}

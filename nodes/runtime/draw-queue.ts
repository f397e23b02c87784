/** The inputs that wait at `lcd-draw`. */
import {
  Backlog,
  MAX_BUFFER_BYTES,
  MAX_HEAP_BYTES,
  weigh,
  type Weight,
} from '../core/base/capacity';
import { InputError, isRecord } from '../core/base/errors';
import { type Delivery, takePixels } from './red';

/** Readings are small and none should be lost, so more of them can wait than in other queues. */
const MAX_WAITING_INPUTS = 100_000;

export interface DrawInput extends Delivery {
  atMs: number;
  weight: Weight;
  /** A newer input brings the same widgets a picture, so this one's is not decoded. */
  isOvertaken?: boolean;
}

/** The value with a copy of the pixels at a path. The sender's own objects are not changed. */
function withOwnPixels(value: unknown, [step, ...rest]: string[]): unknown {
  if (step === undefined) return takePixels({ payload: value }).payload;
  if (!(isRecord(value) || Array.isArray(value)) || !Object.hasOwn(value, step)) return value;
  const copy = Array.isArray(value) ? value.slice() : { ...value };
  return Object.assign(copy, { [step]: withOwnPixels(Reflect.get(value, step), rest) });
}

export class DrawQueue {
  readonly backlog = new Backlog();
  private readonly waiting: DrawInput[] = [];
  /** The newest input that brings a picture, by the widgets that it is for. */
  private readonly frames = new Map<string, DrawInput>();

  get length(): number {
    return this.waiting.length;
  }

  /**
   * Throws if the queue is full.
   * @param paths Where a message may hold pictures.
   * @param frame Of an input whose picture a newer one may replace: the widgets that it is for.
   */
  add(
    delivery: Delivery,
    atMs: number,
    paths: string[][],
    frame?: { key: string; isWholePayload: boolean },
  ): void {
    const { msg } = delivery;
    const { backlog, length } = this;
    const weight = weigh(msg);
    const hasRoom =
      length < MAX_WAITING_INPUTS &&
      backlog.bufferBytes + weight.bufferBytes <= MAX_BUFFER_BYTES &&
      backlog.heapBytes + weight.heapBytes <= MAX_HEAP_BYTES;
    if (length > 0 && !hasRoom) {
      const advice = 'Send less often, or set this node to send one picture in a burst.';
      throw new InputError(
        `The queue is full: ${length} inputs are waiting. ${advice}`,
        'queue-full',
      );
    }
    for (const [key, ...rest] of paths)
      if (Object.hasOwn(msg, key)) msg[key] = withOwnPixels(msg[key], rest);

    const older = frame && this.frames.get(frame.key);
    if (older) older.isOvertaken = true;
    if (older && frame.isWholePayload) {
      backlog.remove(older.weight);
      older.msg.payload = null;
      backlog.add((older.weight = weigh(older.msg)));
    }

    const input = { ...delivery, atMs, weight };
    // After a new layout, the same topic may feed other widgets.
    if (msg.layout !== undefined) this.frames.clear();
    if (frame) this.frames.set(frame.key, input);
    this.waiting.push(input);
    backlog.add(weight);
  }

  take(): DrawInput | undefined {
    const input = this.waiting.shift();
    if (input) this.backlog.remove(input.weight);
    for (const [key, frame] of this.frames) if (frame === input) this.frames.delete(key);
    return input;
  }

  /** The clock has stepped. */
  shift(byMs: number): void {
    for (const input of this.waiting) input.atMs += byMs;
  }
}

/**
 * When `lcd-draw` draws: for inputs in their order, one picture a turn, and for the moments that
 * need no input.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../core/base/errors';
import { failureNotice } from '../core/draw/notice';
import type { DrawSettings } from '../core/draw/spec';
import type { DrawEvent } from '../core/draw/watch';
import { encodePng } from '../core/image/png-writer';
import type { Raster } from '../core/image/raster';
import { isDeploying } from './deploys';
import { type DrawInput, DrawQueue } from './draw-queue';
import { DrawState, type Legacy, type DrawSurroundings } from './draw-state';
import type { Store } from './draw-store';
import { asError, type Delivery, type Message, stopped } from './red';

/** Past this many waiting inputs, the oldest are read but not drawn. */
export const MAX_WAITING_PICTURES = 1000;
const READ_PER_TURN = 200;
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
/** A timer runs on another clock than `Date.now()`, and by that one it can fire a little early. */
const TIMER_SLACK_MS = 20;

export interface Outlet {
  /** For events, and for a picture that no input asked for. */
  send(outputs: (Message | null)[]): void;
  error(error: Error): void;
  drawn(state: DrawState): void;
}

export function payloadOf(picture: Raster, { format }: DrawSettings): unknown {
  if (format === 'png') return encodePng(picture);
  const { width, height, data } = picture;
  // A Buffer, since Node-RED copies any other typed array byte by byte.
  return { width, height, data: Buffer.from(data.buffer, data.byteOffset, data.length) };
}

export class DrawLoop {
  readonly state: DrawState;
  private readonly closing = new AbortController();
  private readonly queue = new DrawQueue();
  /** The input that is being read. */
  private reading?: DrawInput;
  /** In a burst: the newest input that has been read, and waits for the interval to pass. */
  private held?: Delivery;
  private endPause?: () => void;
  private working?: Promise<void>;
  private changeTimer?: NodeJS.Timeout;
  private intervalTimer?: NodeJS.Timeout;
  /** When the change timer is to draw. */
  private dueMs = Infinity;
  /** It fired during a deploy, when its picture might have been lost. */
  private isOverdue = false;
  /** When the clock was last read, by one that never steps. Undefined until the store is read. */
  private steadyMs?: number;

  constructor(
    private readonly settings: DrawSettings,
    private readonly store: Store,
    private readonly outlet: Outlet,
    surroundings: DrawSurroundings = {},
  ) {
    this.state = new DrawState(settings, this.closing.signal, surroundings);
    this.run(this.start());
  }

  add(input: Delivery): void {
    try {
      const canWait = this.isMerged(input) && input.msg.layout === undefined;
      const { images, screen } = this.state;
      const frame = canWait ? images.frameIn(screen.layout, input.msg) : undefined;
      this.queue.add(input, this.now(), images.pathsIn(screen.layout), frame);
    } catch (error) {
      return input.done(asError(error));
    }
    if (!this.working) this.run();
  }

  /** Goes on after a deploy. */
  resume(): void {
    this.endPause?.();
    this.endPause = undefined;
    if (this.isOverdue) this.wakeAt(this.dueMs);
    if (!this.working) this.release();
  }

  /** Forgets a topic's readings, as `msg.forget` does, but takes no wildcard. */
  forget(topic: string): void {
    this.state.screen.forget((other) => other === topic);
    this.save();
    this.draw();
  }

  /** Readings that were waiting are still kept. */
  async close(): Promise<Legacy> {
    this.closing.abort(stopped());
    this.resume();
    clearTimeout(this.changeTimer);
    clearTimeout(this.intervalTimer);
    await this.working;
    this.held?.done(stopped());
    await this.store.flush();
    const { state, settings } = this;
    return { store: settings.store, stored: state.save(), received: state.images.received };
  }

  /** The time. If the clock has stepped, every time that was read from it goes along. */
  now(): number {
    const nowMs = Date.now();
    if (this.steadyMs === undefined) return nowMs;
    const steadyMs = performance.now();
    const stepMs = this.state.screen.observe(nowMs, steadyMs - this.steadyMs);
    this.steadyMs = steadyMs;
    if (stepMs !== 0) {
      this.queue.shift(stepMs);
      if (this.reading) this.reading.atMs += stepMs;
      this.dueMs += stepMs;
    }
    return nowMs;
  }

  private get isClosed(): boolean {
    return this.closing.signal.aborted;
  }

  /** An HTTP request needs its own answer, and options must reach the board. */
  private isMerged({ msg }: Delivery): boolean {
    return this.settings.burst === 'last' && !msg.res && !msg.lcd;
  }

  private async start(): Promise<void> {
    const report = (error: Error): unknown => this.isClosed || this.outlet.error(error);
    await this.state.restore(await this.store.load(), report).catch(report);
    this.state.screen.observe(Date.now());
    this.steadyMs = performance.now();
    await nextTurn();
    if (this.isClosed) return;
    if (this.settings.onStart) this.draw();
    else this.advance();
  }

  private run(first?: Promise<void>): void {
    const work = async (): Promise<void> => {
      await first;
      while (this.queue.length > 0) {
        await nextTurn();
        await this.readSome();
      }
      this.working = undefined;
    };
    this.working = work();
  }

  /** Reads inputs up to the first that gets a picture or brings one. */
  private async readSome(): Promise<void> {
    for (let count = 0; count < READ_PER_TURN; count++) {
      const input = (this.reading = this.queue.take());
      if (!input) break;
      try {
        const { events, hasDecoded } = await this.state.take(input);
        if (isDeploying() && !this.isClosed) await this.pause();
        this.tell(events);
        if (this.dispatch(input) || hasDecoded) break;
      } catch (error) {
        input.done(asError(error));
      }
    }
    this.reading = undefined;
    this.save();
    this.release();
  }

  /** A picture that is sent during a deploy may be lost on its way. */
  private pause(): Promise<void> {
    return new Promise((resolve) => (this.endPause = resolve));
  }

  /** Returns whether it drew. */
  private dispatch(input: Delivery): boolean {
    if (this.isClosed) {
      input.done(stopped());
    } else if (this.isMerged(input)) {
      this.held?.done();
      this.held = input;
    } else if (this.queue.length >= MAX_WAITING_PICTURES) {
      const message =
        'Its reading was kept but not drawn, ' +
        `since ${MAX_WAITING_PICTURES} newer inputs were waiting`;
      input.done(new InputError(message, 'superseded'));
    } else {
      this.draw(input);
      return true;
    }
    return false;
  }

  private release(): void {
    const input = this.held;
    if (!input || this.isClosed || isDeploying()) return;
    // A reading may grow old before the interval is over.
    if (this.intervalTimer) return this.advance();
    this.held = undefined;
    this.draw(input);
    this.intervalTimer = setTimeout(() => {
      this.intervalTimer = undefined;
      this.release();
    }, this.settings.intervalMs);
  }

  private draw(input?: Delivery, nowMs = this.now()): void {
    let outputs: Message[];
    try {
      const { picture, events, nextChangeMs } = this.state.draw(nowMs);
      const message = input?.msg ?? {};
      message.payload = payloadOf(picture, this.settings);
      this.state.addTint(message);
      this.wakeAt(nextChangeMs);
      this.outlet.drawn(this.state);
      this.tell(events);
      if (events.length > 0) this.save();
      outputs = [message];
    } catch (thrown) {
      const error = asError(thrown);
      if (input) input.done(error);
      else this.outlet.error(error);
      const payload = payloadOf(failureNotice(error.message, this.settings), this.settings);
      return this.outlet.send([{ payload }]);
    }
    (input ?? this.outlet).send(outputs);
    input?.done();
  }

  /** Lets time pass with no picture. A change that is due sooner stays due. */
  private advance(): void {
    const { events, nextChangeMs } = this.state.screen.advance(this.now());
    this.tell(events);
    if (events.length > 0) this.save();
    this.wakeAt(Math.min(nextChangeMs, this.dueMs));
  }

  private tell(events: DrawEvent[]): void {
    for (const event of events) this.outlet.send([null, { ...event }]);
  }

  private save(): void {
    this.store.save(() => this.state.save());
  }

  private wakeAt(dueMs: number): void {
    clearTimeout(this.changeTimer);
    this.dueMs = dueMs;
    this.isOverdue = false;
    if (dueMs === Infinity || this.isClosed) return;
    const delayMs = Math.ceil(dueMs - Date.now());
    const wake = (): void => {
      const nowMs = this.now();
      const isDue = this.dueMs - nowMs < TIMER_SLACK_MS;
      if (isDeploying()) this.isOverdue = true;
      else if (delayMs > LONGEST_TIMEOUT_MS) this.wakeAt(this.dueMs);
      else this.draw(undefined, isDue ? Math.max(this.dueMs, nowMs) : nowMs);
    };
    this.changeTimer = setTimeout(wake, Math.max(0, Math.min(delayMs, LONGEST_TIMEOUT_MS)));
  }
}

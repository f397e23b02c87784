/** How the screen nodes take pictures: one at a time, and only the newest of those that wait. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Node } from 'node-red';
import { weigh } from '../core/base/capacity';
import { type ArrivedPicture, readArrival } from '../core/panel/screens/arrival';
import { asError, type Message, noteErrorCode, onInput } from './red';
import type { Status } from './status';

/** Older pictures wait only in case the newest proves to be damaged. */
export const MAX_WAITING_PICTURES = 3;
const MAX_WAITING_PICTURE_BYTES = 16 * 2 ** 20;

/** Puts a picture on the screen, and gives the node's status. `signal` tells that it stops. */
type Show = (arrival: ArrivedPicture, signal: AbortSignal, msg: Message) => Promise<string>;

interface Waiting {
  arrival: ArrivedPicture;
  msg: Message;
  /** The whole message, and the copy of its picture. */
  bytes: number;
  resolve(wasShown: boolean): void;
  reject(error: Error): void;
}

export class Inbox {
  private readonly waiting: Waiting[] = [];
  private readonly stopping = new AbortController();
  private draining?: Promise<void>;

  constructor(
    private readonly status: Status,
    private readonly show: Show,
  ) {}

  /** Resolves to false if a newer picture took its place, which is no error. */
  async take(msg: Message): Promise<boolean> {
    try {
      const arrival = readArrival(msg.payload, msg.lcd);
      const { bufferBytes, heapBytes } = weigh(msg);
      const bytes = bufferBytes + heapBytes + arrival.bytes;
      return await new Promise<boolean>((resolve, reject) => {
        this.waiting.push({ arrival, msg, bytes, resolve, reject });
        while (this.isOverfull()) this.waiting.shift()?.resolve(false);
        this.draining ??= this.drain();
      });
    } catch (error) {
      this.status.error(error);
      noteErrorCode(msg, error);
      throw error;
    }
  }

  /** Resolves once nothing is being shown any more. */
  async close(): Promise<void> {
    this.stopping.abort();
    await this.draining;
  }

  private isOverfull(): boolean {
    const { length } = this.waiting;
    const bytes = this.waiting.reduce((sum, one) => sum + one.bytes, 0);
    return length > MAX_WAITING_PICTURES || (length > 1 && bytes > MAX_WAITING_PICTURE_BYTES);
  }

  private async drain(): Promise<void> {
    const { signal } = this.stopping;
    do {
      await nextTurn();
      const newest = this.waiting.pop() as Waiting;
      const older = new Set(this.waiting);
      try {
        signal.throwIfAborted();
        this.status.show('green', await this.show(newest.arrival, signal, newest.msg));
        while (older.has(this.waiting[0])) this.waiting.shift()?.resolve(false);
        newest.resolve(true);
      } catch (error) {
        if (signal.aborted) newest.resolve(false);
        else newest.reject(asError(error));
      }
    } while (this.waiting.length > 0);
    this.draining = undefined;
  }
}

/** For a node that cannot work at all: every input gets the reason. */
export function refuseInputs(node: Node, reason: Error): void {
  onInput(node, ({ done }) => done(reason));
}

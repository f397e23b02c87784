/** Runs long work one job after another, a few milliseconds in each turn of the event loop. */
import type { Node } from 'node-red';
import { InputError, isRecord, quote } from '../core/errors';
import { readSettings, type Schema, type Settings } from '../core/settings';
import type { Work } from '../core/work';
import { ALWAYS_WAITING, MAX_WAITING, MAX_WAITING_BYTES } from './input-queue';
import { asError, stopped } from './red';

const TURN_MS = 10;

interface Job {
  work: Work<void>;
  bytes: number;
  done(error?: Error): void;
}

export class WorkQueue {
  private readonly jobs: Job[] = [];
  private turn?: NodeJS.Immediate;

  get isBusy(): boolean {
    return this.jobs.length > 0;
  }

  /** @param bytes The memory that it holds while it waits. @param done Is called once, whatever happens. */
  add(work: Work<void>, bytes: number, done: Job['done']): void {
    const { length } = this.jobs;
    const isFull = length >= ALWAYS_WAITING && this.jobs.reduce((sum, job) => sum + job.bytes, 0) >= MAX_WAITING_BYTES;
    if (isFull || length >= MAX_WAITING) {
      return done(new InputError(`The queue is full: ${length} inputs are waiting. Send less often.`, 'queue-full'));
    }
    this.jobs.push({ work, bytes, done });
    this.schedule();
  }

  close(): void {
    clearImmediate(this.turn);
    for (const { done } of this.jobs.splice(0)) done(stopped());
  }

  private schedule(): void {
    if (this.isBusy) this.turn ??= setImmediate(() => this.run());
  }

  private run(): void {
    this.turn = undefined;
    const [job] = this.jobs;
    const endMs = performance.now() + TURN_MS;
    let error: Error | undefined;
    try {
      while (!job.work.next().done) if (performance.now() >= endMs) return this.schedule();
    } catch (thrown) {
      error = asError(thrown);
    }
    this.jobs.shift();
    this.schedule();
    job.done(error);
  }
}

/** What nobody receives need not be worked out. */
export function isWired(node: Node, port: number): boolean {
  return ((node as Node & { wires?: string[][] }).wires?.[port]?.length ?? 0) > 0;
}

/** A node's settings, with those that one message gives laid over them. */
export function overridden<S extends Schema>(
  schema: S,
  settings: Settings<S>,
  given: unknown,
  name: string,
): Settings<S> {
  if (given === undefined || given === null) return settings;
  if (!isRecord(given)) throw new InputError(`${name} must be an object of settings, not ${quote(given)}`);
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(schema, key));
  if (unknown === undefined) return readSettings(schema, { ...settings, ...given });
  throw new InputError(`${name} has ${quote(unknown)}; it takes ${Object.keys(schema).join(', ')}`);
}

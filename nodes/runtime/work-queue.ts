/** Runs long work one job after another, a few milliseconds in each turn of the event loop. */
import type { Node } from 'node-red';
import { weigh } from '../core/base/weight';
import type { Work } from '../core/base/work';
import { Queue } from './queue';
import { asError, stopped } from './red';

const TURN_MS = 10;

interface Job {
  work: Work<void>;
  done(error?: Error): void;
}

export class WorkQueue {
  private readonly jobs = new Queue<Job>();
  private turn?: NodeJS.Immediate;

  /** @param isHeld While it is true the work stands still, until `schedule` is called. */
  constructor(private readonly isHeld = (): boolean => false) {}

  get isBusy(): boolean {
    return this.jobs.length > 0;
  }

  /**
   * @param held What it keeps in memory while it waits.
   * @param done Is called once, whatever happens.
   */
  add(work: Work<void>, held: unknown, done: Job['done']): void {
    try {
      this.jobs.add({ work, done }, weigh(held));
    } catch (error) {
      return done(asError(error));
    }
    this.schedule();
  }

  close(): void {
    clearImmediate(this.turn);
    for (const { done } of this.jobs.clear()) done(stopped());
  }

  schedule(): void {
    if (this.isBusy) this.turn ??= setImmediate(() => this.run());
  }

  private run(): void {
    this.turn = undefined;
    const job = this.jobs.start();
    if (!job || this.isHeld()) return;
    const endMs = performance.now() + TURN_MS;
    let error: Error | undefined;
    try {
      while (!job.work.next().done) if (performance.now() >= endMs) return this.schedule();
    } catch (thrown) {
      error = asError(thrown);
    }
    this.jobs.finish(job);
    this.schedule();
    job.done(error);
  }
}

/** What nobody receives need not be worked out. */
export function isWired(node: Node, port: number): boolean {
  return ((node as Node & { wires?: string[][] }).wires?.[port]?.length ?? 0) > 0;
}

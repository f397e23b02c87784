/**
 * Work with one input and one result, done in a child process. Jobs of one kind run in order, one
 * at a time, so that their memory never adds up. No kind waits for another.
 */
import { InputError } from '../core/base/errors';
import type { Work } from '../core/base/work';
import { BackgroundProcess, type BackgroundTask } from './background-process';

const DEFAULT_MAX_WAITING_JOBS = 16;

/** Inputs, results and progress are copied as by `structuredClone`: they are data, not classes. */
export interface JobDefinition<Input, Result, Progress> extends BackgroundTask {
  /** Counted from the job's turn, not from the call. */
  deadlineMs: number;
  /** How long the process waits for the next job. Without it, each job has a new process. */
  lingerMs?: number;
  /** Further jobs are refused with `queue-full`. The caller bounds the size of each input. */
  maxWaiting?: number;
  /** Runs in the child. A generator pauses at a `yield` until its reports have been sent. */
  work(input: Input, report: (progress: Progress) => void): Result | Promise<Result> | Work<Result>;
}

export interface JobOptions<Progress> {
  /** An abort ends the job at once, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** If this throws, the job ends with that error. */
  onProgress?(progress: Progress): void;
}

interface JobRequest<Input, Result, Progress> extends JobOptions<Progress> {
  input: Input;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** A kind of job. Export it from the file that its definition names. */
export class BackgroundJob<Input, Result, Progress = never> {
  private readonly waiting: JobRequest<Input, Result, Progress>[] = [];
  private current?: JobRequest<Input, Result, Progress>;
  private child?: BackgroundProcess;
  /** The next process starts only when the last has gone. */
  private stopping = false;
  /** The current job's deadline, or the idle process's linger. */
  private timer?: NodeJS.Timeout;

  constructor(readonly definition: JobDefinition<Input, Result, Progress>) {}

  /** The input is copied when its turn comes. An `InputError` in the child keeps its code. */
  run(input: Input, { signal, onProgress }: JobOptions<Progress> = {}): Promise<Result> {
    const { name, maxWaiting = DEFAULT_MAX_WAITING_JOBS } = this.definition;
    if (signal?.aborted) return Promise.reject(signal.reason);
    if (this.waiting.length >= maxWaiting) {
      const message = `${name} must wait for ${maxWaiting} others already: try again later`;
      return Promise.reject(new InputError(message, 'queue-full'));
    }
    let abort: () => void;
    return new Promise<Result>((resolve, reject) => {
      const request = { input, onProgress, resolve, reject };
      abort = () => this.cancel(request, signal?.reason);
      signal?.addEventListener('abort', abort);
      this.waiting.push(request);
      this.advance();
    }).finally(() => signal?.removeEventListener('abort', abort));
  }

  private cancel(request: JobRequest<Input, Result, Progress>, reason: unknown): void {
    if (request === this.current) return this.fail(reason);
    const index = this.waiting.indexOf(request);
    if (index >= 0) this.waiting.splice(index, 1);
    request.reject(reason);
  }

  private advance(): void {
    if (this.current || this.stopping) return;
    clearTimeout(this.timer);
    this.current = this.waiting.shift();
    if (this.current) return this.begin(this.current.input);
    if (!this.child) return;
    this.child.holdOpen(false);
    this.timer = setTimeout(() => this.stop(), this.definition.lingerMs).unref();
  }

  private begin(input: Input): void {
    const { name, deadlineMs } = this.definition;
    const tooSlow = `${name} took more than ${deadlineMs / 1000} s`;
    this.timer = setTimeout(() => this.fail(new InputError(tooSlow, 'too-slow')), deadlineMs);
    try {
      this.child ??= new BackgroundProcess(this.definition, {
        onMessage: (progress) => this.report(progress as Progress),
        onResult: (result) => this.finish((request) => request.resolve(result as Result)),
        onFailure: (error) => this.finish((request) => request.reject(error)),
      });
      this.child.holdOpen(true);
      this.child.send({ type: 'run', value: input });
    } catch (error) {
      this.fail(error);
    }
  }

  private report(progress: Progress): void {
    try {
      this.current?.onProgress?.(progress);
    } catch (error) {
      this.fail(error);
    }
  }

  private finish(settle: (request: JobRequest<Input, Result, Progress>) => void): void {
    if (this.current) settle(this.current);
    this.current = undefined;
    if (this.definition.lingerMs && this.child?.isUsable) this.advance();
    else this.stop();
  }

  private fail(error: unknown): void {
    this.current?.reject(error);
    this.current = undefined;
    this.stop();
  }

  private stop(): void {
    clearTimeout(this.timer);
    const { child } = this;
    this.child = undefined;
    this.stopping = true;
    void Promise.resolve(child?.stop()).then(() => {
      this.stopping = false;
      this.advance();
    });
  }
}

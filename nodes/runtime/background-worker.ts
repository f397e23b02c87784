/** Work that goes on until it is stopped, in a child process, with messages both ways. */
import { serialize } from 'node:v8';
import { InputError } from '../core/base/errors';
import { BackgroundProcess, type BackgroundTask, usualBytesOf } from './background-process';
import { budget, plainBytes } from './budget';

/** What may wait for a worker that does not read. */
const MAX_UNSENT_BYTES = 16 * 2 ** 20;
/** A waiting message also holds a write request and its callbacks. */
const BYTES_BESIDE_A_MESSAGE = 512;

/** The setup and messages are copied as by `structuredClone`: they are data, not classes. */
export interface WorkerDefinition<Setup, Inward, Outward> extends BackgroundTask {
  /**
   * Runs in the child, and returns what takes the parent's messages. These arrive only between
   * turns of the event loop, so work in slices. `send` resolves when the message has left: a worker
   * that sends of its own accord waits for that, and so cannot outrun its parent.
   */
  begin(setup: Setup, send: (message: Outward) => Promise<void>): (message: Inward) => void;
}

export interface WorkerListener<Outward> {
  /** If this throws, the worker fails with that error. */
  onMessage(message: Outward): void;
  /** Called at most once: the worker threw, ran out of memory or was killed, and is stopped. */
  onFailure(error: unknown): void;
}

export interface StartedWorker<Inward> {
  /** Throws `queue-full` beyond `MAX_UNSENT_BYTES`. Does nothing once the worker is stopped. */
  send(message: Inward): void;
  /** Safe at any moment. The listener hears no more. Resolves when the process has gone. */
  stop(): Promise<void>;
}

/** A kind of worker. Export it from the file that its definition names. */
export class BackgroundWorker<Setup, Inward, Outward> {
  private readonly started = new Set<BackgroundProcess>();

  constructor(readonly definition: WorkerDefinition<Setup, Inward, Outward>) {}

  /** Each call starts a process of its own. Throws `out-of-memory` if there are too many. */
  start(setup: Setup, listener: WorkerListener<Outward>): StartedWorker<Inward> {
    const { definition, started } = this;
    for (const one of started) if (!one.isUsable) started.delete(one);
    budget.checkSize(
      `${definition.name}, with the ${started.size} others that are running,`,
      plainBytes((started.size + 1) * usualBytesOf(definition)),
      'Disable some of their nodes.',
    );
    const fail = (error: unknown): void => {
      void child.stop();
      listener.onFailure(error);
    };
    const child = new BackgroundProcess(this.definition, {
      onMessage(message) {
        try {
          listener.onMessage(message as Outward);
        } catch (error) {
          fail(error);
        }
      },
      onFailure: fail,
    });
    started.add(child);
    try {
      child.send({ type: 'start', value: setup });
    } catch (error) {
      void child.stop();
      throw error;
    }

    let unsentBytes = 0;
    return {
      send: (message) => {
        if (!child.isUsable) return;
        const bytes = serialize(message).length + BYTES_BESIDE_A_MESSAGE;
        if (unsentBytes + bytes > MAX_UNSENT_BYTES) {
          const limit = `${MAX_UNSENT_BYTES / 2 ** 20} MB`;
          const text = `${this.definition.name} would have more than ${limit} of messages waiting`;
          throw new InputError(text, 'queue-full');
        }
        unsentBytes += bytes;
        child.send({ type: 'message', value: message }, () => (unsentBytes -= bytes));
      },
      stop: () => child.stop(),
    };
  }
}

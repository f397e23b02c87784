import { InputError } from '../base/errors';
import { type Bus, type Cycle, CyclePacker, MAX_BUS_BYTES } from '../signals/bus';

/** Gathers the cycles of one slice, and the bytes that they write, as they go on a wire. */
export class BusMessage {
  private readonly cycles: CyclePacker;
  private bytes = Buffer.alloc(1024);
  private written = 0;
  private transferred = 0;

  /** @param expected About how many cycles will come. */
  constructor(expected = 0) {
    this.cycles = new CyclePacker(expected);
  }

  add(cycle: Cycle, bytes: ArrayLike<number>): void {
    this.transferred += cycle.count;
    if (this.transferred > MAX_BUS_BYTES) {
      throw new InputError(`takes the message past ${MAX_BUS_BYTES} bytes`);
    }
    cycle.offset = this.written;
    this.cycles.add(cycle);
    if (this.written + bytes.length > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * (this.written + bytes.length));
    }
    const { bytes: all, written } = this;
    for (let n = 0, count = bytes.length; n < count; n++) all[written + n] = bytes[n];
    this.written += bytes.length;
  }

  finish(): Pick<Bus, 'cycles' | 'edges' | 'data'> {
    return { ...this.cycles.finish(), data: this.bytes.subarray(0, this.written) };
  }
}

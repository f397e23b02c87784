/** The one rule for how much may wait in a queue. It counts whole messages. */
import { isArrayBuffer } from './bytes';
import { InputError } from './errors';

const MB = 2 ** 20;

/** This many can wait, if they are ordinary: up to 3 MB of Buffers and 1 MB of objects each. */
const ALWAYS_WAITING = 100;
export const MAX_BUFFER_BYTES = 320 * MB;
/** Objects and text live on the heap, of which a small computer may have 512 MB. */
export const MAX_HEAP_BYTES = 128 * MB;
/** More can wait while they are small. */
export const MAX_WAITING = 1000;
const MAX_BYTES_OF_MANY = 64 * MB;

export interface Weight {
  bufferBytes: number;
  heapBytes: number;
}

// About what V8 takes on a 64-bit computer.
const OBJECT_BYTES = 56;
const SLOT_BYTES = 8;
const NUMBER_BYTES = 16;
const STRING_BYTES = 24;
const MAX_DEPTH = 64;

/** Such as an HTTP request, which leads to every socket of the process. */
const isShared = (value: object): boolean => 'emit' in value && typeof value.emit === 'function';

class Scales implements Weight {
  bufferBytes = 0;
  heapBytes = 0;
  /** The objects that hold the one being weighed, by which a cycle is known. */
  private readonly holders: object[] = [];
  private readonly memories = new Set<ArrayBufferLike>();

  add(value: unknown): void {
    this.heapBytes += SLOT_BYTES;
    if (typeof value === 'string') this.heapBytes += STRING_BYTES + value.length;
    else if (typeof value === 'number') this.heapBytes += (value | 0) === value ? 0 : NUMBER_BYTES;
    else if (typeof value === 'object' && value !== null) this.addObject(value);
  }

  private addObject(value: object): void {
    this.heapBytes += OBJECT_BYTES;
    if (ArrayBuffer.isView(value)) return this.addMemory(value.buffer, value.byteLength);
    if ('byteLength' in value && isArrayBuffer(value))
      return this.addMemory(value, value.byteLength);
    const { holders } = this;
    if (holders.length >= MAX_DEPTH || holders.includes(value) || isShared(value)) return;
    const isList = Array.isArray(value) || value instanceof Map || value instanceof Set;
    const parts = isList ? (value as Iterable<unknown>) : Object.values(value);
    holders.push(value);
    for (const part of parts) {
      // Past the limit the answer is known, so the time taken is bounded too.
      if (this.heapBytes > MAX_HEAP_BYTES) break;
      this.add(part);
    }
    holders.pop();
  }

  private addMemory(memory: ArrayBufferLike, bytes: number): void {
    const isWhole = bytes === memory.byteLength;
    if (isWhole && this.memories.has(memory)) return;
    if (isWhole) this.memories.add(memory);
    this.bufferBytes += bytes;
  }
}

/** The memory that a message holds. */
export function weigh(value: unknown): Weight {
  const scales = new Scales();
  scales.add(value);
  return { bufferBytes: scales.bufferBytes, heapBytes: scales.heapBytes };
}

/** What waits in one queue. */
export class Backlog implements Weight {
  count = 0;
  bufferBytes = 0;
  heapBytes = 0;

  add(weight: Weight, count = 1): void {
    this.count += count;
    this.bufferBytes += weight.bufferBytes;
    this.heapBytes += weight.heapBytes;
  }

  remove({ bufferBytes, heapBytes }: Weight): void {
    this.add({ bufferBytes: -bufferBytes, heapBytes: -heapBytes }, -1);
  }

  /** An empty queue has room for anything. */
  hasRoomFor({ bufferBytes, heapBytes }: Weight): boolean {
    const { count } = this;
    if (count === 0) return true;
    if (count >= MAX_WAITING) return false;
    if (count >= ALWAYS_WAITING && this.bytes >= MAX_BYTES_OF_MANY) return false;
    return (
      this.bufferBytes + bufferBytes <= MAX_BUFFER_BYTES &&
      this.heapBytes + heapBytes <= MAX_HEAP_BYTES
    );
  }

  /** Adds one more, or throws `queue-full`. */
  admit(weight: Weight, advice = 'Send less often.'): void {
    if (this.hasRoomFor(weight)) return this.add(weight);
    const size = `${Math.ceil(this.bytes / MB)} MB`;
    const message = `The queue is full: ${this.count} inputs are waiting, with ${size}. ${advice}`;
    throw new InputError(message, 'queue-full');
  }

  private get bytes(): number {
    return this.bufferBytes + this.heapBytes;
  }
}

/**
 * Memory for a picture that leaves on a wire. Any node may keep it, so it is never used again.
 *
 * V8 collects the whole of Node-RED's heap after about every 8 MB of new Buffers, which costs more
 * than the three XGA pictures in them. It does not count a SharedArrayBuffer, so large pictures
 * take those, up to a limit. Past it they take ordinary memory, which brings on the collection that
 * frees both. Nothing is shared with another thread.
 */

/** Live or waiting to be collected, in the whole process. */
export const MAX_UNCOUNTED_BYTES = 48 * 2 ** 20;
const MIN_BYTES = 2 ** 19;
/** The layout editor's preview paints with this code too, and its page has no such memory. */
const HAS_UNCOUNTED = typeof SharedArrayBuffer === 'function';

let uncountedBytes = 0;
const uncounted = new FinalizationRegistry<number>((bytes) => (uncountedBytes -= bytes));

function memoryOf(bytes: number): ArrayBufferLike {
  const isCounted = bytes < MIN_BYTES || uncountedBytes + bytes > MAX_UNCOUNTED_BYTES;
  if (isCounted || !HAS_UNCOUNTED) return new ArrayBuffer(bytes);
  const memory = new SharedArrayBuffer(bytes);
  uncountedBytes += bytes;
  uncounted.register(memory, bytes);
  return memory;
}

/** The copy has its `buffer` to itself. */
export function copyForWire(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(memoryOf(bytes.length));
  copy.set(bytes);
  return copy;
}

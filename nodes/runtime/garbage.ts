/**
 * Keeps garbage in proportion to the memory budget. V8 goes by its heap limit alone, and lets a
 * flood leave hundreds of megabytes of answered or refused inputs before it collects them.
 */
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** The memory in use is looked at after this part of the allowance has been let go. */
const LOOKS = 4;

function findCollector(): () => void {
  if (globalThis.gc) return globalThis.gc;
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  setFlagsFromString('--no-expose-gc');
  return collect;
}

function bytesInUse(): number {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return heap + buffers;
}

export class Garbage {
  private collect?: () => void;
  private sinceLookBytes = 0;
  /** The least that has been in use since the last collection. */
  private leastBytes = Infinity;

  constructor(private readonly allowedBytes: number) {}

  /** Hears of memory that has been let go. */
  add(bytes: number): void {
    this.sinceLookBytes += bytes;
    if (this.sinceLookBytes < this.allowedBytes / LOOKS) return;
    this.sinceLookBytes = 0;
    const inUse = bytesInUse();
    this.leastBytes = Math.min(this.leastBytes, inUse);
    if (inUse - this.leastBytes < this.allowedBytes) return;
    (this.collect ??= findCollector())();
    this.leastBytes = bytesInUse();
  }
}

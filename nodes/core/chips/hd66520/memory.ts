import { frameNs, type Scan } from '../../signals/scan';
import { ROW_BYTES, ROWS } from './address-map';

const NEVER_WRITTEN = 0;
const WRITTEN = 1;
const AT_RISK = 2;

/** The display memory, with the line counter and the two data latches that read it. Assumed: it powers on clear. */
export class DisplayMemory {
  private readonly ram = new Uint8Array(ROWS * ROW_BYTES);
  private readonly history = new Uint8Array(this.ram.length);
  /** For each line, what latch 2 held when that line was last on the outputs. */
  readonly latched = new Uint8Array(this.ram.length);
  /** When, in this slice, latch 1 took that data. */
  private readonly fetchNs = new Float64Array(ROWS);

  /**
   * Runs the line counter over a slice. Latch 1 fetches a line while the one before it is shown, and latch 2 takes it
   * as CL1 falls; so a write shows from the next fetch of its line. A slice without a span lasts until all have shown.
   */
  scan(scan: Scan | undefined, spanNs: number | undefined): void {
    if (!scan || spanNs === undefined) {
      this.fetchNs.fill(Infinity);
      this.latched.set(this.ram);
      return;
    }
    for (let line = 0; line < ROWS; line++) {
      const framesAgo = (((scan.frame - line / scan.lines) % 1) + 1) % 1;
      const shownNs = spanNs - framesAgo * frameNs(scan);
      this.fetchNs[line] = shownNs - scan.lineNs;
      const row = line * ROW_BYTES;
      if (shownNs > 0) this.latched.set(this.ram.subarray(row, row + ROW_BYTES), row);
    }
  }

  write(index: number, value: number, t: number): void {
    this.ram[index] = value;
    this.history[index] = WRITTEN;
    if (t <= this.fetchNs[(index / ROW_BYTES) | 0]) this.latched[index] = value;
  }

  read(index: number): number {
    return this.ram[index];
  }

  isKnown(index: number): boolean {
    return this.history[index] !== NEVER_WRITTEN;
  }

  /** The scan was stopped by a reset, which may destroy what is stored. The model keeps the bytes. */
  endanger(): void {
    const { history } = this;
    for (let index = 0; index < history.length; index++) if (history[index] === WRITTEN) history[index] = AT_RISK;
  }

  bytesAtRisk(): number {
    return this.history.includes(AT_RISK) ? this.history.filter((state) => state === AT_RISK).length : 0;
  }

  /** `ColumnDrive.unknown` for a frame of `lines` lines. */
  unknownPixels(lines: number): Buffer {
    return Buffer.from(Buffer.alloc(lines * ROW_BYTES * 4).map((_, at) => +!this.isKnown((at >> 2) % this.ram.length)));
  }
}

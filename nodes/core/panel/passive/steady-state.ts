/**
 * The voltages that one set of drives settles to. In real time most slices repeat the last one's,
 * and share this.
 */
import type { ColumnDrive, RowDrive } from '../../signals/drive';
import { GlassLoad } from './charge';
import { addCrosstalk } from './crosstalk';
import { isUnbuffered, loadBands } from './ladder';
import { isDrivenAlike } from './moments';
import { blocksOf, drivesOf, type PassiveBand, solve } from './rms';
import type { Scratch } from './scratch';
import type { PassiveSettings } from './settings';

/** Everything that the settled voltages depend on: not the moment in the frame. */
function isSameDrive(a: RowDrive | ColumnDrive, b: RowDrive | ColumnDrive): boolean {
  const bytes = (drive: typeof a): Buffer => (drive.kind === 'rows' ? drive.selected : drive.data);
  const rest = (drive: typeof a): string =>
    JSON.stringify([
      drive.bond,
      drive.supply,
      drive.ohms,
      drive.kind === 'columns' && drive.frames,
    ]);
  return bytes(a).equals(bytes(b)) && isDrivenAlike(a, b) && rest(a) === rest(b);
}

export class SteadyState {
  /** Each pixel's mean volts, unless they are all 0. */
  dc?: Float32Array;
  /** The drives on the levels that they really have. With stiff levels, these are `bands`. */
  readonly loadedBands: PassiveBand[];
  private glassLoad?: GlassLoad;

  constructor(
    readonly bands: PassiveBand[],
    private readonly settings: PassiveSettings,
    private readonly memory: Record<'lossless' | 'lossy', Scratch>,
  ) {
    const isStiff = !drivesOf(bands).some(isUnbuffered);
    this.loadedBands = isStiff ? bands : loadBands(bands, this.load());
    if (isStiff) this.lossless();
    else this.lossy();
  }

  /** It is worked out only for a ladder with no followers, or when power is asked for. */
  load(): GlassLoad {
    return (this.glassLoad ??= new GlassLoad(this.bands, this.settings.pixelPf));
  }

  /** Each pixel's mean square volts, with perfect electrodes and stiff levels. */
  lossless(): Float32Array {
    return this.memory.lossless.of(this, (squares) => {
      const dc = solve(this.bands, this.settings.width, squares);
      if (this.loadedBands === this.bands) this.dc = dc;
    });
  }

  /** The same with the losses of both, which the `ideal` view never asks for. */
  lossy(): Float32Array {
    const { bands, loadedBands, settings } = this;
    if (!settings.crosstalk && loadedBands === bands) return this.lossless();
    return this.memory.lossy.of(this, (squares) => {
      if (loadedBands === bands) squares.set(this.lossless());
      else this.dc = solve(loadedBands, settings.width, squares);
      if (settings.crosstalk) addCrosstalk(squares, loadedBands, settings);
    });
  }

  holdsFor(bands: PassiveBand[]): boolean {
    const mine = blocksOf(this.bands);
    const theirs = blocksOf(bands);
    return (
      this.bands.length === bands.length &&
      mine.length > 0 &&
      mine.length === theirs.length &&
      mine.every(({ rows, columns, row, column }, index) => {
        const other = theirs[index];
        const edges = [rows.from - other.rows.from, rows.to - other.rows.to];
        edges.push(columns.from - other.columns.from, columns.to - other.columns.to);
        return (
          edges.every((shift) => shift === 0) &&
          isSameDrive(column, other.column) &&
          isSameDrive(row, other.row)
        );
      })
    );
  }
}

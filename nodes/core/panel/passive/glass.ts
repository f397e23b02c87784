/** A passive-matrix glass: electrodes to volts to light. */
import type { Inputs } from '../../board/inputs';
import type { PartStep } from '../../board/part';
import type { Raster } from '../../formats/raster';
import { COLUMN_DRIVE, NO_DRIVE, ROW_DRIVE } from '../../signals/drive';
import type { View } from '../../signals/slice';
import { bandsOf, checkCoverage, uncovered } from '../electrodes';
import type { Glass, Look, PassivePixel, Scene } from '../picture';
import { withCrosstalk } from './crosstalk';
import { Crystal } from './crystal';
import { diagnose } from './diagnose';
import { explain } from './explain';
import { follow, recentFrames } from './response';
import { blocksOf, type PassiveBand, solve, type Volts } from './rms';
import { materialOf, type PassiveSettings } from './settings';
import { paletteOf } from './tints';
import { dcView, glassView, idealView, rmsView } from './views';

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

export class PassiveGlass implements Glass {
  readonly accepts = [ROW_DRIVE, COLUMN_DRIVE, NO_DRIVE];
  readonly views = ['glass', 'ideal', 'rms', 'dc'] as const;
  private readonly palette: Uint8Array;
  /** The squared voltage that the crystal had caught up with at the end of the last slice. */
  private felt: () => Float32Array;

  constructor(private readonly settings: PassiveSettings) {
    this.crystalAt(25);
    this.palette = paletteOf(settings);
    this.felt = () => new Float32Array(settings.width * settings.height);
  }

  missing(inputs: Inputs): string[] {
    const idle = inputs.all(NO_DRIVE);
    const rows = [...inputs.all(ROW_DRIVE), ...idle.filter(({ signal }) => signal.side === 'rows')];
    const columns = [...inputs.all(COLUMN_DRIVE), ...idle.filter(({ signal }) => signal.side === 'columns')];
    type Driver = (typeof rows)[number]['signal'] | (typeof columns)[number]['signal'];
    return uncovered(bandsOf<Driver, Driver>(rows, columns, this.settings.width, this.settings.height));
  }

  run(step: PartStep): Scene {
    const { inputs, slice, findings } = step;
    const { width, height } = this.settings;
    const bands = bandsOf(inputs.all(ROW_DRIVE), inputs.all(COLUMN_DRIVE), width, height);
    checkCoverage(bands, step);
    const crystal = this.crystalAt(slice.conditions.temperature);
    const lossless = solve(bands, width, height);
    const figures = diagnose(bands, lossless, crystal, findings);
    const lossy = once(() => withCrosstalk(lossless.squares, bands, this.settings));
    const shown = this.respond(bands, crystal, lossless, lossy, slice.spanNs);

    const field = { width, height, bands };
    const draw = (look: Look): Raster => {
      if (look.view === 'ideal') return idealView(field, lossless.squares, look);
      if (look.view === 'rms') return rmsView(field, lossy(), figures, look);
      if (look.view === 'dc') return dcView(field, lossless.dc, figures.dc ?? 0, look);
      return glassView(field, shown(), crystal, this.palette, look);
    };
    const inspect = (x: number, y: number, view: View): PassivePixel => {
      const squares = view === 'ideal' ? lossless.squares : lossy();
      return { x, y, rms: Math.sqrt(Math.max(0, squares[y * width + x])), dc: lossless.dc?.[y * width + x] ?? 0 };
    };
    return {
      draw,
      inspect,
      explain: (x, y) => explain(bands, crystal, inspect(x, y, 'glass'), inspect(x, y, 'ideal').rms),
      figures,
    };
  }

  private crystalAt(celsius: number): Crystal {
    return new Crystal(materialOf(this.settings), celsius);
  }

  /** What the crystal shows at the end of the slice. Without a span it has had time to settle. */
  private respond(
    bands: PassiveBand[],
    crystal: Crystal,
    lossless: Volts,
    lossy: () => Float32Array,
    spanNs?: number,
  ): () => Float32Array {
    if (spanNs === undefined) return (this.felt = lossy);
    const blocks = blocksOf(bands);
    const blankNs = Math.max(0, ...blocks.map(({ row }) => row.blankNs));
    const felt = follow(this.felt(), lossy(), crystal, spanNs, blankNs);
    this.felt = () => felt;
    if (blocks.every(({ column }) => column.frames === 1)) return this.felt;
    return once(() => {
      const { squares } = solve(bands, this.settings.width, this.settings.height, recentFrames(crystal));
      for (let pixel = 0; pixel < squares.length; pixel++) squares[pixel] += felt[pixel] - lossless.squares[pixel];
      return squares;
    });
  }
}

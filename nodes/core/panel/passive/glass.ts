/** A passive-matrix glass: electrodes to volts to light. */
import type { Inputs } from '../../board/inputs';
import type { PartStep } from '../../board/part';
import type { Raster } from '../../formats/raster';
import { COLUMN_DRIVE, NO_DRIVE, ROW_DRIVE } from '../../signals/drive';
import type { View } from '../../signals/slice';
import { bandsOf, checkCoverage, uncovered } from '../electrodes';
import type { Glass, Look, PassivePixel, Scene } from '../picture';
import { Crystal } from './crystal';
import { diagnose } from './diagnose';
import { explain } from './explain';
import { follow, withRipple } from './response';
import { blocksOf, type PassiveBand } from './rms';
import { materialOf, type PassiveSettings } from './settings';
import { SteadyState } from './steady-state';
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
  private steady?: SteadyState;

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
    const steady = this.steady?.holdsFor(bands) ? this.steady : (this.steady = new SteadyState(bands, this.settings));
    const { lossless } = steady;
    const figures = diagnose(bands, lossless, crystal, findings);
    const shown = this.respond(bands, crystal, steady, slice.spanNs);

    const field = { width, height, bands };
    const draw = (look: Look): Raster => {
      if (look.view === 'ideal') return idealView(field, lossless.squares, look);
      if (look.view === 'rms') return rmsView(field, steady.lossy, figures, look);
      if (look.view === 'dc') return dcView(field, lossless.dc, figures.dc ?? 0, look);
      return glassView(field, shown(), crystal, this.palette, look);
    };
    const inspect = (x: number, y: number, view: View): PassivePixel => {
      const squares = view === 'ideal' ? lossless.squares : steady.lossy;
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
  private respond(bands: PassiveBand[], crystal: Crystal, steady: SteadyState, spanNs?: number): () => Float32Array {
    if (spanNs === undefined) return (this.felt = () => steady.lossy);
    const blankNs = Math.max(0, ...blocksOf(bands).map(({ row }) => row.blankNs));
    const felt = follow(this.felt(), steady.lossy, crystal, spanNs, blankNs);
    this.felt = () => felt;
    return once(() => withRipple(felt, this.settings.width, bands, crystal));
  }
}

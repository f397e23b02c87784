/**
 * How much each column switches during a frame, and how it keeps time with the rest of the glass.
 * losses.ts says what the levels are, and where these sums come from.
 */
import type { Columns } from './columns';
import type { Steps } from './steps';

/** Sums over a frame's lines, of a column's level or step times another step. */
export interface Activity {
  /** This is also half the sum of its squared steps, since the level is periodic. */
  levelByOwnStep: number;
  levelByMeanColumnStep: number;
  levelByMeanRowStep: number;
  stepByMeanColumnStep: number;
  stepByMeanRowStep: number;
}

function negatedSum(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum -= values[at];
  return sum;
}

/** A column that stays at −1. It steps only where M inverts. */
function unlitActivity({ lines, steady }: Columns, meanColumn: Steps, meanRow: Steps): Activity {
  return {
    levelByOwnStep: lines + negatedSum(steady.subarray(1)),
    levelByMeanColumnStep: negatedSum(meanColumn.into),
    levelByMeanRowStep: negatedSum(meanRow.into),
    stepByMeanColumnStep: negatedSum(meanColumn.around),
    stepByMeanRowStep: negatedSum(meanRow.around),
  };
}

/** An unlit column's sums, and what column `x` adds to them in these lines. */
function sumColumn(
  columns: Columns,
  x: number,
  lines: Int32Array,
  unlit: Activity,
  { into: meanColumnInto, around: meanColumnAround }: Steps,
  { into: meanRowInto, around: meanRowAround }: Steps,
): Activity {
  const { width, frames, data, lit, carried } = columns;
  let { levelByOwnStep, levelByMeanColumnStep, levelByMeanRowStep } = unlit;
  let { stepByMeanColumnStep, stepByMeanRowStep } = unlit;
  for (let index = 0, count = lines.length; index < count; index++) {
    const line = lines[index];
    const byte = data[(line + 1) * width + x];
    const changedFrames = byte ^ data[line * width + x];
    levelByOwnStep += carried[(line << frames) + changedFrames];
    const aboveUnlit = lit[byte];
    levelByMeanColumnStep += aboveUnlit * meanColumnInto[line];
    levelByMeanRowStep += aboveUnlit * meanRowInto[line];
    stepByMeanColumnStep += aboveUnlit * meanColumnAround[line];
    stepByMeanRowStep += aboveUnlit * meanRowAround[line];
  }
  return {
    levelByOwnStep,
    levelByMeanColumnStep,
    levelByMeanRowStep,
    stepByMeanColumnStep,
    stepByMeanRowStep,
  };
}

/**
 * Each column's sums. Only the lines that are lit, or follow a lit one, make a column differ from
 * an unlit one; they are found for four columns at a time.
 */
export function activityOf(columns: Columns, meanColumn: Steps, meanRow: Steps): Activity[] {
  const { width, lines, fours } = columns;
  const unlit = unlitActivity(columns, meanColumn, meanRow);
  const activity: Activity[] = [];
  const found = new Int32Array(lines);
  for (let first = 0; first < width; first += 4) {
    let count = 0;
    for (let line = 0, before = fours.getInt32(first, true); line < lines; line++) {
      const four = fours.getInt32((line + 1) * width + first, true);
      if ((four | before) !== 0) found[count++] = line;
      before = four;
    }
    const activeLines = found.subarray(0, count);
    for (let x = first; x < Math.min(width, first + 4); x++)
      activity.push(sumColumn(columns, x, activeLines, unlit, meanColumn, meanRow));
  }
  return activity;
}

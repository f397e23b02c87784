/**
 * CL1, FLM and M from outside the chips: a generator in the host's settings, or `timing` in a
 * payload.
 */
import { InputError, isRecord, quote } from '../base/errors';
import { named, readNumber } from '../base/settings';
import { alternating, MAX_LINES, MAX_M_LINES, type Polarity } from '../signals/scan';
import type { Timing } from '../signals/timing';
import { TIMING_KEYS } from './keys';

export type OutsideTiming = Pick<Timing, 'lineClock' | 'frameMark' | 'resolutionNs'> & {
  lines: number;
  lineNs: number;
  m: Polarity;
};

function readPattern(pattern: unknown): Buffer {
  const isBits =
    Array.isArray(pattern) && [...pattern].every((level) => level === 0 || level === 1);
  if (isBits && pattern.length >= 1 && pattern.length <= MAX_M_LINES) return Buffer.from(pattern);
  throw new InputError(
    `timing.mPattern must list 0 or 1 for each of 1 to ${MAX_M_LINES} lines, not ${quote(pattern)}`,
  );
}

function readTiming(given: unknown): OutsideTiming {
  if (!isRecord(given)) throw new InputError(`timing must be an object, not ${quote(given)}`);
  const read = (
    key: string,
    min: number,
    max: number,
    fallback?: number,
    integer = false,
  ): number =>
    named(`timing.${key}`, () => readNumber(given[key] ?? fallback, { min, max, integer }));
  const lines = read('lines', 1, MAX_LINES, undefined, true);
  const lineNs =
    given.lineNs === undefined
      ? 1e9 / read('frameHz', 0.01, 1e5, 70) / lines
      : read('lineNs', 1, 1e11);
  const hasPattern = given.mPattern !== undefined;
  const flipsEachFrame = Boolean(given.mFrame ?? !hasPattern);
  const m = hasPattern
    ? { pattern: readPattern(given.mPattern), flipsEachFrame }
    : alternating(read('mLines', 0, MAX_M_LINES / 2, 0, true), flipsEachFrame);
  const slope = given.slopeNs === undefined ? {} : { slopeNs: read('slopeNs', 0, lineNs) };
  return {
    lines,
    lineNs,
    m,
    lineClock: {
      pin: 'CL1',
      edge: 'falling',
      highNs: read('highNs', 0, lineNs, lineNs / 2),
      ...slope,
    },
    frameMark: {
      pin: 'FLM',
      setupNs: read('setupNs', 0, lineNs * lines, lineNs / 4),
      holdNs: read('holdNs', 0, lineNs * lines, (3 * lineNs) / 4),
    },
    resolutionNs: read('resolutionNs', 0, 1e9, 0),
  };
}

export function readOutsideTiming(given: unknown): OutsideTiming {
  try {
    return readTiming(given);
  } catch (error) {
    throw TIMING_KEYS.explain(error, given);
  }
}

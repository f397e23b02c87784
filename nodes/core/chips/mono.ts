import type { PartType } from '../board/part';

/** The HD61203U and the chips that work with it. */
export const MONO_CHIPS: readonly PartType[] = [];

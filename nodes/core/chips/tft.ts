import type { EntryType, PartType } from '../board/part';

/** The parts of a TFT board. */
export const TFT_PARTS: readonly (PartType | EntryType)[] = [];

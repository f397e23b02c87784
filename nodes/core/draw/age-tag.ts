/** The tag that tells a reading's age. */
import type { Canvas } from '../image/canvas';
import { font, type FontName } from '../image/font';
import { textWidth } from '../image/text';
import type { Age } from './readings/age';
import type { Theme } from './theme';

export function tagWidth(text: string, name: FontName): number {
  return textWidth(text, name) + 3;
}

/** Only an old reading's tag has the full ink. */
export function drawTag(
  area: Canvas,
  { right, top }: { right: number; top: number },
  { mark, tag }: Pick<Age, 'mark' | 'tag'>,
  name: FontName,
  theme: Theme,
): void {
  const width = tagWidth(tag, name);
  const { height, capTop } = font(name);
  // The smallest font's letters reach the top of their cell, and would run into the paper.
  const margin = capTop === 0 ? 1 : 0;
  const ground = mark === 'old' ? theme.ink : theme.dim;
  area.fillRect(right - width, top - margin, width, height + margin, ground);
  area.text(right - width + 2, top, tag, { font: name, colour: theme.card });
}

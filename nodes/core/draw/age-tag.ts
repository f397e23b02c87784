/** The tag that tells a reading's age. */
import type { Canvas } from '../image/canvas';
import type { FontName } from '../image/font';
import { textWidth } from '../image/text';
import type { Age } from './readings/age';
import type { Theme } from './theme';

export function tagWidth(text: string, name: FontName): number {
  return textWidth(text, name) + 3;
}

/** Fills the area. Only an old reading's tag has the full ink. */
export function drawTag(area: Canvas, text: string, age: Age, name: FontName, theme: Theme): void {
  area.fill(age.mark === 'old' ? theme.ink : theme.dim);
  area.text(2, 0, text, { font: name, colour: theme.card });
}

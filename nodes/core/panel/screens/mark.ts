/** The mark on a picture that is no longer live. It is in the pixels, so every screen has it. */
import { Canvas, WHITE } from '../../image/canvas';
import { toRgb } from '../../image/fit';
import { font } from '../../image/font';
import type { Raster } from '../../image/raster';
import { largestFont, textWidth, wrapText } from '../../image/text';

const HEADING = 'NOT LIVE';
const RED = 0xb3261e;
const MAX_CHARACTERS = 300;
/** The words take at most this part of the height, unless even the smallest font needs more. */
const WORDS_PART = 0.3;

/** The picture, faded to grays, with a red band across its middle that says why. */
export function markPicture(picture: Raster, words: string): Raster {
  const { width, height } = picture;
  const data = toRgb(picture);
  for (let at = 0; at < data.length; at += 3) {
    const faded = 96 + ((data[at] + 2 * data[at + 1] + data[at + 2]) >> 4);
    data[at] = data[at + 1] = data[at + 2] = faded;
  }
  const marked: Raster = { width, height, channels: 3, data };

  const margin = Math.ceil(Math.min(width, height) / 40);
  const room = width - 2 * margin;
  const text = words.length > MAX_CHARACTERS ? `${words.slice(0, MAX_CHARACTERS)}…` : words;
  const large = largestFont(
    (name) => font(name).height <= height / 5 && textWidth(HEADING, name) <= room,
  );
  const small = largestFont((name) => {
    const line = font(name).height;
    return line <= height / 18 && wrapText(text, name, room).length * line <= WORDS_PART * height;
  });
  const top = margin + font(large).height;
  const line = font(small).height;
  const lines = wrapText(text, small, room, Math.floor((height - top - margin) / line));
  const bandHeight = top + lines.length * line + margin;

  const band = new Canvas(marked).region(0, (height - bandHeight) >> 1, width, bandHeight);
  const style = { colour: WHITE, align: 'centre' } as const;
  band.fill(RED);
  band.text(width / 2, margin, HEADING, { ...style, font: large });
  lines.forEach((one, row) =>
    band.text(width / 2, top + row * line, one, { ...style, font: small }),
  );
  return marked;
}

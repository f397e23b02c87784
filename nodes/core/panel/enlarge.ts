import type { Raster } from '../formats/raster';
import type { Look } from './picture';

/** The gap between pixels shows from this scale up. */
export const GRID_SCALE = 3;

/**
 * Cuts a region out of a picture of the whole glass, and makes each pixel a square.
 * @param gap The byte for the gaps between pixels, if the grid is to show.
 */
export function enlarge(whole: Raster, { region, scale }: Look, gap?: number): Raster {
  if (scale === 1 && region.width === whole.width && region.height === whole.height) return whole;
  const { channels } = whole;
  const [width, height] = [region.width * scale, region.height * scale];
  const stride = width * channels;
  const dot = gap === undefined || scale < GRID_SCALE ? scale : scale - Math.ceil(scale / 10);
  const data = new Uint8Array(stride * height).fill(gap ?? 0);
  for (let y = 0; y < region.height; y++) {
    const row = y * scale * stride;
    let from = ((region.y + y) * whole.width + region.x) * channels;
    for (let x = 0; x < region.width; x++, from += channels) {
      for (let n = 0, to = row + x * scale * channels; n < dot; n++) {
        for (let channel = 0; channel < channels; channel++) data[to++] = whole.data[from + channel];
      }
    }
    for (let n = 1; n < dot; n++) data.copyWithin(row + n * stride, row, row + stride);
  }
  return { ...whole, width, height, data };
}

import type { Raster } from '../image/raster';
import type { Look } from './rendering';

/** The gap between pixels shows from this scale up. */
const GRID_SCALE = 3;
/** Assumed: its part of the pitch, as with 0.33 mm dots at 0.36 mm. */
const GAP = 1 / 12;

function stretch(
  whole: Raster,
  from: number,
  count: number,
  scale: number,
  line: Uint8Array,
): void {
  const { channels, data } = whole;
  for (let to = 0, end = from + count * channels; from < end; from += channels) {
    for (let n = 0; n < scale; n++) {
      for (let channel = 0; channel < channels; channel++) line[to++] = data[from + channel];
    }
  }
}

/**
 * Cuts a region out of a picture of the whole glass, and makes each pixel a square.
 * @param gap The byte for the gaps between pixels, if the grid is to show. A gap that is narrower
 * than the image
 *   pixels under it is mixed into them, so that the grid takes the same light at every scale.
 */
export function enlarge(whole: Raster, { region, scale }: Look, gap?: number): Raster {
  if (scale === 1 && region.width === whole.width && region.height === whole.height) return whole;
  const { channels } = whole;
  const width = region.width * scale;
  const height = region.height * scale;
  const stride = width * channels;
  const edge = gap === undefined || scale < GRID_SCALE ? 0 : Math.ceil(scale * GAP);
  const mixed = Uint8Array.from(
    { length: 256 },
    (_, byte) => byte + (((gap ?? 0) - byte) * scale * GAP) / edge + 0.5,
  );
  const data = new Uint8Array(stride * height);
  for (let y = 0; y < region.height; y++) {
    const top = y * scale * stride;
    const line = data.subarray(top, top + stride);
    stretch(whole, ((region.y + y) * whole.width + region.x) * channels, region.width, scale, line);
    for (let first = (scale - edge) * channels; first < scale * channels; first++) {
      for (let at = first; at < stride; at += scale * channels) line[at] = mixed[line[at]];
    }
    for (let n = 1; n < scale - edge; n++) data.set(line, top + n * stride);
    for (let n = scale - edge; n < scale; n++) {
      for (let at = 0, to = top + n * stride; at < stride; at++) data[to++] = mixed[line[at]];
    }
  }
  return { ...whole, width, height, data };
}

/** The same for a picture that is already cut to the region. */
export function enlargeRegion(image: Raster, look: Look): Raster {
  return enlarge(image, { ...look, region: { ...look.region, x: 0, y: 0 } });
}

import type { Raster } from '../formats/raster';
import { toShades } from '../host/dither';
import type { Shades } from './test-card';

/** An image widget's picture in the exact shades of a mono or four-gray page. */
export function inShades(picture: Raster, shades: Exclude<Shades, 'colour'>): Raster {
  const count = shades === 'mono' ? 2 : 4;
  const data = toShades(picture, count, 'diffusion').map((code) => 255 - (code * 255) / (count - 1));
  return { width: picture.width, height: picture.height, channels: 1, data };
}

import { encodePng } from '../formats/png-writer';
import { type Raster, withoutPalette } from '../formats/raster';
import type { Picture, PictureFacts } from '../panel/picture';
import type { Read } from '../signals/bus';
import type { Finding } from '../signals/finding';

/** What a panel showed for one input: the properties of `msg.lcd`, with the picture and the bytes read. */
export interface Frame extends PictureFacts {
  /** Encoded when first asked for. */
  readonly png: Buffer;
  /** Gray or RGB. A passive panel's `ideal` view is gray. */
  readonly pixels: Raster;
  findings: Finding[];
  reads: Read[];
  /** An animated PNG, in the frame that ends a span asked for with `recordMs`. */
  animation?: Buffer;
  /** Why a panel pixel has its shade. */
  explain: Picture['explain'];
}

export function frameOf(picture: Picture, findings: Finding[], reads: Read[]): Frame {
  let png: Buffer | undefined;
  let pixels: Raster | undefined;
  return {
    ...picture.facts,
    findings,
    reads,
    animation: picture.animation,
    explain: picture.explain,
    get png() {
      return (png ??= encodePng(picture.image));
    },
    get pixels() {
      return (pixels ??= withoutPalette(picture.image));
    },
  };
}

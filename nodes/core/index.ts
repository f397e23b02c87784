/** The library entry: the same models that the nodes run, without Node-RED. */
export { Board, type Placed, type Trace } from './board/board';
export { boardFromFlow } from './board/flow';
export type { Frame } from './board/frame';
export type { Options } from './board/options';
export type { EntryType, Part, PartType } from './board/part';
export { HD66503 } from './chips/hd66503/model';
export { HD66520 } from './chips/hd66520/model';
export * from './chips/mono';
export * from './chips/tft';
export { InputError } from './errors';
export { readPicture } from './formats/picture';
export type { Raster } from './formats/raster';
export { HOST } from './host/host';
export { PANEL } from './panel/panel';
export type { Explanation, PassivePixel, TftPixel } from './panel/picture';
export type { Power } from './power';
export type { Read } from './signals/bus';
export type { Finding, Severity } from './signals/finding';

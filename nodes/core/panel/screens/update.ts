/**
 * What passes between a node and a browser that shows its picture. The browser names the version
 * that it has. The answer comes when there is another, or else after a heartbeat. So the browser
 * sets the pace, nothing queues up for it, and silence means a lost connection.
 */
import type { Finding } from '../../signals/finding';
import type { ShownGlass } from './geometry';

export const HEARTBEAT_MS = 4000;
/** The version of a node that has had no picture yet. */
export const NO_PICTURE = 'none';

export type ListedFinding = Pick<Finding, 'code' | 'severity' | 'source' | 'message'>;

export interface Caption {
  version: string;
  shown?: ShownGlass;
  /** Absent for a picture that no panel has judged. */
  findings?: ListedFinding[];
  /** The words of the mark in a picture that is not live. */
  mark?: string;
  /** Why the browser is turned away. */
  refusal?: string;
}

const NEWLINE = 0x0a;

/** A line of JSON, then the PNG if it is new to the browser. */
export function packUpdate(caption: Caption, png: Uint8Array = new Uint8Array()): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(caption)}\n`), png]);
}

export function unpackUpdate<Bytes extends Uint8Array>(
  bytes: Bytes,
): { caption: Caption; png: Bytes } {
  const end = bytes.indexOf(NEWLINE);
  return {
    caption: JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))) as Caption,
    png: bytes.subarray(end + 1) as Bytes,
  };
}

/** The socket event that carries a Dashboard widget's updates. */
export function updateEvent(widgetId: string): string {
  return `lcd-update:${widgetId}`;
}

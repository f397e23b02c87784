/** Whether the picture on a screen is still live, and the words for why it is not. */
import type { NodeAPI } from 'node-red';
import type { ArrivedPicture } from '../core/panel/screens/arrival';
import { Origin } from './origin';
import { runningBoard } from './running-boards';

/** With these a board goes on giving pictures, of a RAM that its input no longer reaches. */
const CUT_OFF_CODES = ['node-failed', 'missing-signal', 'ram-lost'];
const WAITING = 'Its source was out, and has sent nothing since.';

/** Such as "2025-03-01 14:05", in the machine's zone. */
const timeOf = (ms: number): string => new Date(ms).toLocaleString('sv').slice(0, -3);

export class Liveness {
  private readonly origin: Origin;
  private readonly entryId?: string;
  /** From the picture's own findings. */
  readonly fault?: string;
  private wasCutOff = false;
  private since?: string;

  /**
   * @param earlier Of the picture before it. A frame of real time brings nothing newer than that.
   * @param origin Where it is known better than by the board's present one.
   */
  constructor(
    RED: NodeAPI,
    private readonly screenId: string,
    { entryId, findings }: ArrivedPicture,
    earlier?: Liveness,
    origin?: Origin,
  ) {
    const board = entryId === undefined ? undefined : runningBoard(entryId);
    const carried = board && earlier?.entryId === entryId ? earlier?.origin : undefined;
    this.entryId = board && entryId;
    this.origin = origin ?? board?.origin ?? carried ?? new Origin(RED);
    if (earlier?.origin === this.origin) this.since = earlier.since;
    const finding = findings?.find(({ code }) => CUT_OFF_CODES.includes(code));
    this.fault = finding && `${finding.source}: ${finding.message}`;
  }

  get isLive(): boolean {
    const { origin, fault, wasCutOff } = this;
    return (
      !fault &&
      !wasCutOff &&
      !origin.wasCutOff &&
      !origin.breakBefore(this.screenId) &&
      !this.breakInFeed
    );
  }

  /**
   * Undefined for a live picture. Once it has given words it always will: what was sent during a
   * break is lost, so only a newer picture is known to be the present.
   */
  judge(): string | undefined {
    const { origin, breakInFeed } = this;
    const cause = origin.breakBefore(this.screenId) ?? breakInFeed;
    origin.wasCutOff ||= breakInFeed !== undefined;
    this.wasCutOff ||= cause !== undefined;
    if (!this.wasCutOff && !origin.wasCutOff) return this.fault;
    return this.dated(cause ?? WAITING);
  }

  dated(words: string): string {
    this.since ??= timeOf(Date.now() - (performance.now() - this.origin.atMs));
    return `Picture of ${this.since}\n${words}`;
  }

  private get breakInFeed(): string | undefined {
    return this.entryId === undefined ? undefined : this.origin.breakBefore(this.entryId);
  }
}

/**
 * Follows the topics whose every message has MQTT's retain flag. Under MQTT 5's "Keep retain flag"
 * live messages have it too. A broker repeats only one message a topic when it is subscribed to, so
 * a stream of them shows that the sender is alive.
 */
import { isRecord } from '../../base/errors';
import { afterGap, gapsOf, isDuration, isRhythm, LEAST_GAPS, type Rhythm } from './rhythm';

interface Stream {
  /** How often the payload has changed while the node was running. */
  changes: number;
  lastMs: number;
  rhythm?: Rhythm;
  /** As of the last change, so that a connection that keeps breaking cannot set the pace. */
  turnMs?: number;
}

/** How a message compares with those that its topic has had. */
export type Likeness = 'unheard' | 'earlier' | 'last';

export interface Evidence {
  /** The topic's last message had the flag too. */
  followsFlagged: boolean;
  /** The topic's live messages have the flag, and its pace tells nothing of this one. */
  isErratic?: boolean;
  /** Set if it counts as live: how long before it the sender was last sure to be alive. */
  doubtMs?: number;
}

/** One change may have come during a break, and one more may be a broker's fall back. */
const CHANGES_TO_TRUST: Record<Likeness, number> = { unheard: 2, last: 2, earlier: 3 };
/** A stream goes on through one missed turn. */
const TURNS_TO_BREAK = 2.5;
/** Without a rhythm, messages this close are a stream. */
const CLOSE_MS = 60_000;

/** Equal payloads differ from a broker's repeats only by keeping the sender's pace. */
function keepsPace({ rhythm, turnMs }: Stream): boolean {
  if (!turnMs) return false;
  const turns = gapsOf(rhythm)
    .slice(-LEAST_GAPS)
    .map((ms) => ms / turnMs);
  return Math.max(...turns) <= TURNS_TO_BREAK && turns.some((one) => Math.abs(one - 1) <= 0.25);
}

export class Streams {
  private readonly byTopic = new Map<string, Stream>();
  /** The next message of these is the one that a broker repeats when the flow starts. */
  private readonly resumed = new Set<string>();

  /** Takes a message that has the flag, and says what its place in the stream shows. */
  follow(topic: string, likeness: Likeness, nowMs: number): Evidence {
    const stream = this.byTopic.get(topic);
    if (!stream) {
      this.byTopic.set(topic, { changes: 0, lastMs: nowMs });
      return { followsFlagged: false };
    }
    if (this.resumed.delete(topic)) return { followsFlagged: true };

    const gapMs = nowMs - stream.lastMs;
    stream.lastMs = nowMs;
    stream.rhythm = afterGap(stream.rhythm, gapMs);
    if (likeness !== 'last') stream.changes++;
    if (likeness !== 'last' || !stream.turnMs) stream.turnMs = stream.rhythm?.turnMs;
    if (stream.changes < CHANGES_TO_TRUST[likeness]) return { followsFlagged: true };

    const { turnMs } = stream;
    const isUnbroken = gapMs >= 0 && gapMs <= (turnMs ? TURNS_TO_BREAK * turnMs : CLOSE_MS);
    const evidence = { followsFlagged: true, isErratic: !turnMs };
    if (likeness === 'unheard')
      return isUnbroken || !turnMs ? { ...evidence, doubtMs: 0 } : evidence;
    // This one may be the broker's, but then the one before it was the sender's.
    const isLive = isUnbroken && (likeness === 'earlier' || keepsPace(stream));
    return isLive ? { ...evidence, doubtMs: gapMs } : evidence;
  }

  forget(topic: string): void {
    this.byTopic.delete(topic);
    this.resumed.delete(topic);
  }

  save(): (Stream & { topic: string })[] {
    return [...this.byTopic].map(([topic, stream]) => ({ topic, ...stream }));
  }

  /** A store can hold anything. */
  restore(stored: unknown, topics: Iterable<string>): void {
    const known = new Set<unknown>(topics);
    for (const one of Array.isArray(stored) ? stored.filter(isRecord) : []) {
      const { topic, changes, lastMs, rhythm, turnMs } = one;
      if (!known.has(topic) || !isDuration(changes) || !isDuration(lastMs)) continue;
      this.resumed.add(topic as string);
      this.byTopic.set(topic as string, {
        changes,
        lastMs,
        rhythm: isRhythm(rhythm) ? rhythm : undefined,
        turnMs: isDuration(turnMs) ? turnMs : undefined,
      });
    }
  }
}

/** The finding for a key of an input that is ignored, but is close to one that would be read. */
import { isRecord, quote } from '../base/errors';
import { MAX_JUDGED_KEYS, type Vocabulary } from '../base/spelling';
import type { Findings } from './finding';

/** Of one vocabulary, in one slice. */
export const MAX_MISSPELT_KEYS = 5;

/** Checks the objects of one kind in one slice, which may be a million ops. */
export class KeyCheck {
  /** What to say of each key that has been judged; nothing for a sound one. */
  private readonly verdicts = new Map<string, string>();
  /** The last sound key at each position. Objects in a row mostly have the same keys. */
  private readonly sound: string[] = [];
  private misspelt = 0;

  constructor(private readonly vocabulary: Vocabulary) {}

  /** @param op The index in `ops` of the op that is, or holds, the object. */
  check(given: unknown, findings: Findings, op?: number): void {
    if (!isRecord(given)) return;
    let position = 0;
    for (const key in given) {
      if (this.sound[position] !== key) {
        const message = this.verdicts.get(key) ?? this.judge(key, given[key], op);
        if (message) findings.raise('misspelt-key', 'warning', message, { symbol: key, op });
        else if (message === '') this.sound[position] = key;
      }
      position++;
    }
  }

  private judge(key: string, value: unknown, op?: number): string | undefined {
    const isFull = this.verdicts.size >= MAX_JUDGED_KEYS || this.misspelt >= MAX_MISSPELT_KEYS;
    if (isFull || value === undefined) return undefined;
    const meant = this.vocabulary.meantBy(key);
    let message = '';
    if (meant !== undefined) {
      const place = (op === undefined ? '' : `ops[${op}]`) + this.vocabulary.place;
      message =
        `The key ${quote(key)} in ${place} is not known, so its value was ignored. ` +
        `If you meant ${quote(meant)}, correct the spelling.`;
      this.misspelt++;
    }
    this.verdicts.set(key, message);
    return message;
  }
}

/** For an object that comes once in a slice. */
export function checkKeys(vocabulary: Vocabulary, given: unknown, findings: Findings): void {
  new KeyCheck(vocabulary).check(given, findings);
}

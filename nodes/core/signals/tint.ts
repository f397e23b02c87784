/** The colour of a passive panel, as `msg.lcd.tint` gives it and a slice carries it. */
import { InputError, quote } from '../base/errors';

const TINT_NAMES = ['yellow-green', 'gray', 'blue', 'amber', 'white'] as const;
export type TintName = (typeof TINT_NAMES)[number];

export function isTintName(tint: string): tint is TintName {
  return TINT_NAMES.includes(tint as TintName);
}

/** Gives a tint's name, or a backlight's colour as `#rrggbb`. */
export function readTint(value: unknown): string {
  const tint = typeof value === 'string' && value.length < 40 ? value.trim().toLowerCase() : '';
  if (isTintName(tint) || /^#[0-9a-f]{6}$/.test(tint)) return tint;
  if (/^#[0-9a-f]{3}$/.test(tint)) return tint.replace(/\w/g, '$&$&');
  throw new InputError(
    `must be a colour such as #ff2000, or one of ${TINT_NAMES.join(', ')}, not ${quote(value)}`,
  );
}

/** What the page and the dialog have agreed with the runtime about access. */

/** Under `httpAdminRoot`. */
export const KEY_ROUTE = 'lcd-lab/tap-key';

/** A link carries the key as `#key=…`, which reaches no server's log and no `Referer`. */
export const KEY_PARAMETER = 'key';

export const HEADERS = {
  key: 'lcd-key',
  pass: 'lcd-pass',
  /** Present when the page lies in a frame of another origin. */
  framed: 'lcd-framed',
} as const;

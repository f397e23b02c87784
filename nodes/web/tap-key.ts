/** The key to the taps of all `lcd-web` nodes. It has a file of its own, outside the flows. */
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { NodeAPI } from 'node-red';
import { messageOf } from '../core/base/errors';

const KEY_FILE = 'lcd-web.key';

/** Makes a new key if the file is missing or damaged. */
export function loadKey({ settings, log }: NodeAPI): string {
  const fresh = randomBytes(16).toString('hex');
  if (!settings.userDir) return fresh;
  const file = join(settings.userDir, KEY_FILE);
  try {
    const kept = existsSync(file) ? readFileSync(file, 'utf8').trim() : '';
    if (/^[\da-f]{32}$/.test(kept)) return kept;
    writeFileSync(file, `${fresh}\n`, { mode: 0o600, flush: true });
  } catch (error) {
    log.warn(
      `lcd-web cannot keep its key in ${file}, so links with the key will stop working ` +
        `at the next restart. Let Node-RED read and write that file. ${messageOf(error)}`,
    );
  }
  return fresh;
}

/** Finds the settings that a node was given and does not have. */
import type { Schema } from '../../base/settings';
import { distance, lettersOf, nearest, slips } from '../../base/spelling';

/** What the editor and the runtime keep on any node, and the choice of an `lcd-power`. */
const NODE_PROPERTIES = new Set(
  [
    'id type name power z g d x y w h l wires info icon inputs outputs inputLabels outputLabels',
    'credentials changed dirty moved valid selected users',
  ].flatMap((names) => names.split(' ')),
);

export interface Misspelling {
  key: string;
  /** The setting that was most likely meant. */
  meant?: string;
}

/** A setting is known by its name and by its label in the dialog, as `ms` is by "M/S". */
function nearestSetting(schema: Schema, key: string): string | undefined {
  const given = lettersOf(key);
  const scoreOf = (name: string): number =>
    Math.min(slips(given, lettersOf(name)), 0.5 + distance(given, lettersOf(schema[name].label)));
  return nearest(Object.keys(schema), scoreOf, Math.max(1, given.length / 3));
}

/** A name that starts with an underscore belongs to Node-RED or to a plugin. */
export function misspellings(schema: Schema, saved: object): Misspelling[] {
  return Object.entries(saved)
    .filter(([key, value]) => value !== undefined && !key.startsWith('_'))
    .filter(([key]) => !Object.hasOwn(schema, key) && !NODE_PROPERTIES.has(key))
    .map(([key]) => ({ key, meant: nearestSetting(schema, key) }));
}

/** A node's editor definition, from its spec. */
import type { Schema } from '../core/base/settings';
import type { Spec } from '../core/part/spec';
import { Dialog } from './dialog';
import css from './dialog.css';
import { addStyle } from './dom';
import { followDialog } from './pending-uploads';
import { offerSharedPower, powerFault } from './shared-power';
import { type Conflict, faultOf } from './validate';

/** Nodes are coloured by their place on a board. */
export const COLOURS = {
  entry: '#a6bbcf',
  controller: '#c7b9dd',
  rows: '#e6c88f',
  columns: '#e9b3a0',
  panel: '#b5cc7e',
  tool: '#9fcfc6',
};

interface Extras<S extends Schema> {
  /** The label of the input. */
  input?: string;
  /** What would stop the node, beyond a setting that cannot be read. */
  conflicts?: readonly Conflict<S>[];
  /** Adds to the dialog: fills `custom` rows, draws plots. */
  prepare?(dialog: Dialog<S>): void;
}

/** Node-RED takes a sentence only from a validator with two parameters. */
function verdict(fault: string | undefined, options: unknown): boolean | string {
  return fault === undefined || (options ? fault : false);
}

export function definition<S extends Schema>(spec: Spec<S>, extras: Extras<S> = {}): object {
  addStyle('dialog', css);
  const isConfig = spec.outputs.length === 0;
  const { conflicts = [] } = extras;
  let open: Dialog<S> | undefined;

  const defaults: Record<string, object> = { name: { value: '' } };
  if (spec.power) {
    const validate = (id: unknown, options: unknown): boolean | string =>
      verdict(powerFault(id), options);
    defaults.power = { value: '', type: 'lcd-power', required: false, validate };
  }
  for (const [key, field] of Object.entries(spec.settings)) {
    defaults[key] = {
      value: field.default,
      validate(this: EditorNode, value: unknown, options: unknown): boolean | string {
        const saved = (other: string): unknown =>
          open?.node === this ? open.saved(other) : other === key ? value : this[other];
        return verdict(faultOf(spec.settings, conflicts, key, saved), options);
      },
    };
  }
  function close(): void {
    open?.close();
    open = undefined;
  }
  const ports = {
    inputs: 1,
    outputs: spec.outputs.length,
    inputLabels: extras.input ?? 'signals from other LCD nodes',
    outputLabels: spec.outputs,
    icon: `${spec.type}.svg`,
  };
  return {
    lcdSpec: spec,
    category: isConfig ? 'config' : 'LCD',
    defaults,
    ...(isConfig ? {} : ports),
    paletteLabel: spec.title,
    label(this: EditorNode): string {
      return this.name || spec.title;
    },
    labelStyle(this: EditorNode): string {
      return this.name ? 'node_label_italic' : '';
    },
    oneditprepare(this: EditorNode): void {
      open = new Dialog(spec, this, isConfig ? 'node-config-input' : 'node-input', conflicts);
      followDialog(open);
      if (spec.power) offerSharedPower(open);
      extras.prepare?.(open);
      open.start();
    },
    oneditsave(): object {
      const history = open?.save() ?? [];
      close();
      return { changed: history.length > 0, history };
    },
    oneditcancel: close,
    oneditdelete: close,
  };
}

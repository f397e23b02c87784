import { DRAW_SPEC } from '../core/draw/spec';
import { COLOURS, definition } from '../editor/definition';
import type { Dialog } from '../editor/dialog';
import { addStyle, html } from '../editor/dom';
import { LayoutEditor } from './editor/layout-editor';
import css from './editor/layout.css';
import { addOldAfter } from './editor/old-after';

type DrawDialog = Dialog<typeof DRAW_SPEC.settings>;

function addLayoutEditor(dialog: DrawDialog): void {
  // The editor reads the dialog's settings while it is being built.
  let read = (): unknown => dialog.node.layout;
  const editor = new LayoutEditor($(dialog.custom('layout', () => read())), dialog);
  read = () => editor.draft.layout;
  dialog.onChange(() => editor.redraw());
  dialog.onClose(() => editor.close());
}

/**
 * A store that this Node-RED lacks stays on the list, so that opening the dialog changes nothing.
 */
function addStoreChoice(dialog: DrawDialog): void {
  const saved = String(dialog.node.store ?? '');
  const names = new Set(['', ...(RED.settings.context?.stores ?? []), saved]);
  const options = [...names].map((value) =>
    html('option', { value }, value || 'The default store'),
  );
  const select = html('select', { 'aria-label': 'Context store' }, ...options);
  select.value = saved;
  dialog.custom('store', () => select.value).append(select);
}

addStyle('draw', css);
RED.nodes.registerType('lcd-draw', {
  ...definition(DRAW_SPEC, {
    input: 'readings',
    prepare(dialog) {
      addLayoutEditor(dialog);
      addOldAfter(dialog);
      addStoreChoice(dialog);
    },
  }),
  color: COLOURS.tool,
});

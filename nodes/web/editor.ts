import { WEB_SPEC } from '../core/panel/screens/spec';
import { COLOURS, definition } from '../editor/definition';
import { addLinks } from './editor/links';

RED.nodes.registerType('lcd-web', {
  ...definition(WEB_SPEC, {
    input: 'a panel’s picture, or any picture',
    prepare(dialog) {
      const showLinks = addLinks(dialog.row('path'));
      dialog.onChange(() => showLinks(dialog.settings.path));
    },
  }),
  color: COLOURS.panel,
});

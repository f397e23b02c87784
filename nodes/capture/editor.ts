import { CAPTURE_SPEC } from '../core/capture/spec';
import { COLOURS, definition } from '../editor/definition';
import { addStyle } from '../editor/dom';
import css from './editor/capture.css';
import { addPinTable } from './editor/pin-table';
import { addSurvey } from './editor/survey';
import { addUpload } from './editor/upload';

RED.nodes.registerType('lcd-capture', {
  ...definition(CAPTURE_SPEC, {
    input: 'a VCD, CSV or .sr file, or nothing to play the uploaded one',
    prepare(dialog) {
      addStyle('capture', css);
      const report = addUpload(dialog);
      addSurvey(dialog, report, addPinTable(dialog));
    },
  }),
  color: COLOURS.tool,
});

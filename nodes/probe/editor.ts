import { PROBE_SPEC } from '../core/probe/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-probe', {
  ...definition(PROBE_SPEC, { input: 'any wire between LCD nodes' }),
  color: COLOURS.tool,
});

import { GATE_SPEC } from '../core/chips/gate/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-gate', { ...definition(GATE_SPEC), color: COLOURS.rows });

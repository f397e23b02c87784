import { COLUMN_SPEC } from '../core/chips/column/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-column', { ...definition(COLUMN_SPEC), color: COLOURS.columns });

import { HD61203_SPEC } from '../core/chips/hd61203/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-hd61203', { ...definition(HD61203_SPEC), color: COLOURS.rows });

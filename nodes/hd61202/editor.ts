import { HD61202_SPEC } from '../core/chips/hd61202/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-hd61202', { ...definition(HD61202_SPEC), color: COLOURS.columns });

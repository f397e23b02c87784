import { HD61830_SPEC } from '../core/chips/hd61830/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-hd61830', { ...definition(HD61830_SPEC), color: COLOURS.controller });

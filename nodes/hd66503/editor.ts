import { HD66503_SPEC } from '../core/chips/hd66503/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-hd66503', { ...definition(HD66503_SPEC), color: COLOURS.rows });

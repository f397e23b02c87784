import { HD66520_SPEC } from '../core/chips/hd66520/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-hd66520', { ...definition(HD66520_SPEC), color: COLOURS.columns });

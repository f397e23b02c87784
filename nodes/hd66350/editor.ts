import { HD66350_SPEC } from '../core/chips/hd66350/spec';
import { COLOURS, definition } from '../editor/definition';

RED.nodes.registerType('lcd-hd66350', { ...definition(HD66350_SPEC), color: COLOURS.columns });

import { POWER_SPEC } from '../core/power-spec';
import { definition } from '../editor/definition';
import { showRatings } from './editor/ratings';

RED.nodes.registerType('lcd-power', { ...definition(POWER_SPEC, { prepare: showRatings }) });

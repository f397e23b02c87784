import type { NodeAPI } from 'node-red';
import { captureNode } from '../runtime/capture';
import { serveSurveys } from '../runtime/capture-routes';

export = (RED: NodeAPI): void => {
  serveSurveys(RED);
  RED.nodes.registerType('lcd-capture', captureNode(RED));
};

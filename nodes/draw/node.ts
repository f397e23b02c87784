import type { NodeAPI } from 'node-red';
import { drawNode, serveReadings } from '../runtime/draw';

export = (RED: NodeAPI): void => {
  serveReadings(RED);
  RED.nodes.registerType('lcd-draw', drawNode(RED));
};

import type { NodeAPI } from 'node-red';
import { probeNode } from '../runtime/probe';

export = (RED: NodeAPI): void => RED.nodes.registerType('lcd-probe', probeNode(RED));

import type { Node, NodeAPI } from 'node-red';
import type { Config } from '../runtime/red';

/** It holds settings only. Each chip reads them, and reports what it cannot use. */
export = (RED: NodeAPI): void =>
  RED.nodes.registerType('lcd-power', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    Object.assign(this, { saved: config });
  });

import type { NodeAPI } from 'node-red';
import type { PartType } from '../core/board/part';
import { isReport, type Result, sourceOf } from '../core/board/result';
import { failure, Station, type Surroundings } from '../core/board/station';
import { messageOf } from '../core/errors';
import type { Schema } from '../core/settings';
import { BUS } from '../core/signals/bus';
import type { Packet } from '../core/signals/packet';
import { receive } from './receiver';
import { configure, type Constructor, powerOf, toMessages } from './red';
import { Status } from './status';

/** The Node-RED node for a chip's model. A chip that cannot run still answers, so that its input gets a picture. */
export function chipNode<S extends Schema>(RED: NodeAPI, type: PartType<S>): Constructor {
  return function (config) {
    RED.nodes.createNode(this, config);
    const self = sourceOf(this.id, config.name, type);
    const status = new Status(this);
    status.ready();
    const station = configure(this, () => new Station(self, type as PartType, config, powerOf(RED, config)));

    function run(packets: Packet[], surroundings?: Surroundings): Result {
      try {
        if (station instanceof Error) throw station;
        return station.run(packets, surroundings);
      } catch (error) {
        return failure(self, packets, messageOf(error));
      }
    }

    receive(RED, this, {
      station: station instanceof Error ? undefined : station,
      status,
      run(packets, surroundings, { msg, send, done }) {
        const result = run(packets, surroundings);
        status.result(result.own, result.status);
        send(toMessages(result, msg));
        done();
      },
      // The picture has gone, but the cycles still reach the RAM, and what they read is still owed.
      late(packet, { msg, send }) {
        if (packet.signal.kind !== BUS.kind) return;
        const result = run([packet]);
        const outputs = result.outputs.map((output) => (output && isReport(output) ? output : undefined));
        send(toMessages({ ...result, outputs }, msg));
      },
    });
  };
}

import type { NodeAPI } from 'node-red';
import type { Report } from '../core/board/part';
import { sourceOf } from '../core/board/result';
import { Station } from '../core/board/station';
import { PANEL } from '../core/panel/panel';
import type { Picture } from '../core/panel/picture';
import { giveBack } from '../core/spare-memory';
import { payloadBytes } from './feedback';
import { Outbox } from './outbox';
import { receive } from './receiver';
import { asError, configure, type Constructor, stopped } from './red';
import { Status } from './status';
import type { Viewers } from './viewers';

/** The Node-RED node for the glass. Each slice leaves as one picture or one error. */
export function panelNode(RED: NodeAPI, viewers: Viewers): Constructor {
  return function (config) {
    RED.nodes.createNode(this, config);
    const self = sourceOf(this.id, config.name, PANEL);
    const status = new Status(this);
    status.ready();
    const station = configure(this, () => new Station(self, PANEL, config));
    if (station instanceof Error) return receive(RED, this, { status, run: (_, __, { done }) => done(station) });

    const outbox = new Outbox(station.settings.format);
    const view = viewers.open(self);
    let lastSent: Uint8Array | undefined;
    receive(RED, this, {
      station,
      status,
      watchful: true,
      abandoned: stopped,
      run(packets, surroundings, { msg, send, done }) {
        try {
          const { outputs, findings, slice, status: text } = station.run(packets, surroundings);
          const picture = (outputs[0] as Report<Picture>).payload;
          status.result(findings, text);
          view.show(picture, findings);
          const { facts, animation } = picture;
          outbox.post(picture.image, (outcome) => {
            if (outcome instanceof Error) return done(outcome);
            // Pictures leave in order, so the one before this is neither being encoded nor on view.
            if (lastSent) giveBack(lastSent);
            lastSent = picture.image.data;
            const lcd = { ...facts, findings, entry: slice.entry.id, bytes: payloadBytes(outcome.payload) };
            send([{ ...msg, ...outcome, lcd }, animation ? { ...msg, payload: animation } : null]);
            done();
          });
        } catch (error) {
          status.error(error);
          done(asError(error));
        }
      },
    });
    this.on('close', () => {
      outbox.abandon(stopped());
      view.close();
    });
  };
}

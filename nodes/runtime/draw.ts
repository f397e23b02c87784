/** The Node-RED node for `lcd-draw`, and the routes at which its dialog reaches its readings. */
import type { Node, NodeAPI } from 'node-red';
import { readSettings } from '../core/base/settings';
import { failureNotice, usableSettings } from '../core/draw/notice';
import { storeSeries } from '../core/draw/readings/stored';
import { DRAW_SETTINGS, type Held, READINGS_ROUTE } from '../core/draw/spec';
import { onDeploy } from './deploys';
import { DrawLoop, payloadOf } from './draw-loop';
import type { DrawState, Legacy } from './draw-state';
import { type Context, Store } from './draw-store';
import { type Config, configure, type Constructor, onInput, raise } from './red';
import { Status } from './status';
import { resolveStoredUrl } from './uploads';

/** A node that cannot run says so on the glass no more often than this. */
const NOTICE_INTERVAL_MS = 1000;

const loops = new WeakMap<Node, DrawLoop>();

/**
 * Replaces the readings on the glass, which would go on looking live. Inputs repeat the notice, for
 * a board that starts later.
 */
function refuseAll(node: Node, config: Config, cause: Error): void {
  const settings = usableSettings(config);
  const show = (): void =>
    node.send({ payload: payloadOf(failureNotice(cause.message, settings), settings) });
  const starting = setImmediate(show);
  let shownMs = -Infinity;
  onInput(node, ({ done }) => {
    done(cause);
    if (performance.now() - shownMs < NOTICE_INTERVAL_MS) return;
    shownMs = performance.now();
    show();
  });
  node.on('close', () => clearImmediate(starting));
}

function showStatus(status: Status, { screen, images }: DrawState): void {
  const { readings, offPageCount, isInAlarm } = screen;
  const { topicCount } = readings;
  status.health.recover();
  if (offPageCount > 0) status.show('yellow', `${offPageCount} off the page`);
  else if (isInAlarm) status.show('yellow', 'alarm');
  else if (images.unreadableCount > 0) status.show('yellow', 'unreadable picture');
  else status.show('green', `${topicCount} topic${topicCount === 1 ? '' : 's'}`);
}

export function drawNode(RED: NodeAPI): Constructor {
  const legacies = new Map<string, Legacy>();
  /** The nodes whose last picture says that they cannot run. */
  const failed = new Set<string>();
  return function (config) {
    RED.nodes.createNode(this, config);
    const status = new Status(this);
    status.ready();
    const settings = configure(this, () => readSettings(DRAW_SETTINGS, config));
    if (settings instanceof Error) {
      this.on('close', (isRemoved: boolean, done: () => void) => {
        if (isRemoved) legacies.delete(this.id);
        else failed.add(this.id);
        done();
      });
      return refuseAll(this, config, settings);
    }

    if (failed.delete(this.id)) settings.onStart = true;
    const store = new Store(this.context() as Context, settings.store, (message) =>
      this.warn(message),
    );
    const loop = new DrawLoop(
      settings,
      store,
      {
        send: (outputs) => this.send(outputs),
        error: (error) => {
          status.error(error);
          raise(this, error);
        },
        drawn: (state) => showStatus(status, state),
      },
      { legacy: legacies.get(this.id), resolve: (source) => resolveStoredUrl(RED, source) },
    );
    legacies.delete(this.id);
    loops.set(this, loop);
    const { offPageCount } = loop.state.screen;
    if (offPageCount > 0) {
      const page = `${settings.width}×${settings.height} picture`;
      this.warn(`Widgets off the ${page}: ${offPageCount}. The dialog can fit the layout to it.`);
      showStatus(status, loop.state);
    }
    onDeploy(RED.events, this, () => loop.resume());
    onInput(this, (delivery) => {
      const done = (error?: Error): void => {
        if (error) status.error(error);
        delivery.done(error);
      };
      loop.add({ ...delivery, done });
    });
    this.on('close', (isRemoved: boolean, done: () => void) => {
      const keep = (legacy: Legacy): unknown => isRemoved || legacies.set(this.id, legacy);
      void loop.close().then(keep).finally(done);
    });
  };
}

export function serveReadings(RED: NodeAPI): void {
  const route = `/${READINGS_ROUTE}/:id`;
  const loopOf = (id: unknown): DrawLoop | undefined => loops.get(RED.nodes.getNode(String(id)));

  RED.httpAdmin.get(route, RED.auth.needsPermission('lcd-draw.read'), (request, response) => {
    const loop = loopOf(request.params.id);
    response.set('Cache-Control', 'no-store');
    // A node that is not deployed yet is an everyday state and not an error.
    if (!loop) return void response.status(204).end();
    const nowMs = loop.now();
    response.json({ nowMs, readings: storeSeries(loop.state.screen.readings) } satisfies Held);
  });
  RED.httpAdmin.delete(route, RED.auth.needsPermission('lcd-draw.write'), (request, response) => {
    const { topic } = request.query;
    if (typeof topic !== 'string')
      return void response.status(400).json({ message: 'Name one topic to forget.' });
    loopOf(request.params.id)?.forget(topic);
    response.status(204).end();
  });
}

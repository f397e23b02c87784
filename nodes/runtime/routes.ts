/** The admin routes behind the thumbnails and the sidebar. */
import type { NodeAPI } from 'node-red';
import { readRequest } from '../core/board/options';
import { InputError, messageOf } from '../core/errors';
import { encodePngInBackground } from '../core/formats/png-writer';
import type { Raster } from '../core/formats/raster';
import { CHANGED_TOPIC, PANELS_ROUTE, type Snapshot } from '../core/panel/snapshot';
import { thumbnail } from '../core/panel/thumbnail';
import { named, readNumber } from '../core/settings';
import { MAX_SIDE } from '../core/signals/slice';
import { type Shown, Viewers } from './viewers';

type Query = Record<string, unknown>;

async function snapshot(image: Raster, { picture, findings }: Shown): Promise<Snapshot> {
  const png = await encodePngInBackground(image);
  return { ...picture.glass, png: png.toString('base64'), findings, drive: picture.facts.drive };
}

/** `view`, `scale`, and `x`, `y`, `width` and `height` for a region. */
function redraw({ picture }: Shown, query: Query): Raster {
  return picture.redraw(readRequest({ view: query.view, scale: query.scale, region: query.width && query }));
}

function explain({ picture }: Shown, query: Query): object {
  const [x, y] = ['x', 'y'].map((axis) => named(axis, () => readNumber(query[axis], { min: 0, max: MAX_SIDE })));
  return picture.explain(x, y);
}

const ANSWERS: Record<string, (shown: Shown, query: Query) => object | Promise<object>> = {
  thumbnail: (shown) => snapshot(thumbnail(shown.picture.image), shown),
  picture: (shown, query) => snapshot(redraw(shown, query), shown),
  pixel: explain,
};

export function serveViewers(RED: NodeAPI): Viewers {
  const viewers = new Viewers((id) => RED.comms.publish(CHANGED_TOPIC, { id }, false));
  const mayRead = RED.auth.needsPermission('lcd-panel.read');

  RED.httpAdmin.get(`/${PANELS_ROUTE}`, mayRead, (_, response) => {
    response.json([...viewers.panels.values()].map(({ self }) => self));
  });
  for (const [name, answer] of Object.entries(ANSWERS)) {
    RED.httpAdmin.get(`/${PANELS_ROUTE}/:id/${name}`, mayRead, async (request, response) => {
      response.set('Cache-Control', 'no-store');
      try {
        const shown = viewers.panels.get(String(request.params.id))?.look();
        // A panel that is not deployed, or has had no input, is an everyday state and not an error.
        if (shown) response.json(await answer(shown, request.query));
        else response.status(204).end();
      } catch (error) {
        response.status(error instanceof InputError ? 400 : 500).json({ message: messageOf(error) });
      }
    });
  }
  return viewers;
}

/** Bounds the pictures that slow or stalled clients keep in memory. */
import type { ServerResponse } from 'node:http';

const MAX_DOWNLOAD_BYTES = 32 * 2 ** 20;

export class Downloads {
  /** The unfinished responses for each picture, oldest first. They share its memory. */
  private readonly open = new Map<ArrayBufferLike, Set<ServerResponse>>();

  /** Past the limit, the clients that are furthest behind are cut off. */
  send(response: ServerResponse, body: Buffer): void {
    if (response.destroyed) return;
    const memory = body.buffer;
    const responses = this.open.get(memory) ?? new Set();
    this.open.set(memory, responses.add(response));
    response.once('close', () => {
      responses.delete(response);
      if (responses.size === 0 && this.open.get(memory) === responses) this.open.delete(memory);
    });
    response.setHeader('Content-Length', body.length).end(body);

    let bytes = [...this.open.keys()].reduce((sum, { byteLength }) => sum + byteLength, 0);
    for (const [older, stalled] of this.open) {
      if (bytes <= MAX_DOWNLOAD_BYTES || older === memory) break;
      bytes -= older.byteLength;
      this.open.delete(older);
      for (const client of stalled) client.destroy();
    }
  }
}

/** Keeps other sites out of a server on loopback that has no login. */
const { ServerResponse } = require('node:http');

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const REQUEST_EVENTS = ['request', 'upgrade'];
const REFUSAL =
  'This Node-RED answers only its own pages, at 127.0.0.1, localhost or [::1].\n' +
  'To reach it from another machine, use an SSH tunnel.\n';

/**
 * Browsers send `Origin` with all that a script can read or that can change anything, and to
 * loopback they send `Sec-Fetch-*` with the rest. A foreign `Host` is another site's name that has
 * been pointed at this machine.
 * @param {import('node:http').IncomingMessage} request
 */
function isWelcome({ headers, url = '' }) {
  const { host = '', origin, 'sec-fetch-site': site = 'same-origin' } = headers;
  if (!LOOPBACK_HOST.test(host)) return false;
  if (origin !== undefined) return origin === `http://${host}`;
  const isLink = headers['sec-fetch-mode'] === 'navigate';
  const isPicture = headers['sec-fetch-dest'] === 'image' && /^[^?]*\.png(\?|$)/i.test(url);
  return site === 'same-origin' || site === 'none' || isLink || isPicture;
}

/** @param {ServerResponse | import('node:stream').Duplex} reply The socket, for an upgrade. */
function refuse(reply) {
  if (reply instanceof ServerResponse)
    reply.writeHead(403, { 'Content-Type': 'text/plain; charset=utf-8' }).end(REFUSAL);
  else
    reply
      .on('error', () => {})
      .end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => reply.destroy());
}

/** @param {ServerResponse} response */
function protect(response) {
  // A hidden frame could steal a click. The page of lcd-web sets its own policy, and guards itself.
  response.setHeader('Content-Security-Policy', "frame-ancestors 'self'");
  // Node-RED marks its answers as open to all, so a browser's cache must not pass them on.
  response.setHeader('Vary', 'Origin');
}

/**
 * Websockets and socket.io listen on the server itself, ahead of any middleware. So the test stands
 * ahead of all listeners.
 * @param {import('node:events').EventEmitter} server
 */
function keepOtherSitesOut(server) {
  const emit = server.emit.bind(server);
  server.emit = (event, ...details) => {
    const [request, reply] = details;
    if (REQUEST_EVENTS.includes(String(event)) && !isWelcome(request)) {
      refuse(reply);
      return true;
    }
    if (event === 'request') protect(reply);
    return emit(event, ...details);
  };
}

module.exports = { keepOtherSitesOut };

/** Where a request comes from, by what a script in a browser cannot forge. */
import type { IncomingMessage } from 'node:http';

const LOOPBACK_ADDRESS = /^(::1$|(::ffff:)?127\.)/;
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const PROXY_HEADER = /forwarded|^via$|-ip$/;

/** A browser names the sending page in every POST. A program such as curl names none. */
export function namesOtherOrigin({ headers }: IncomingMessage): boolean {
  const { origin, host, 'sec-fetch-site': site = 'same-origin' } = headers;
  const isOwn = origin === undefined || origin.replace(/^https?:\/\//, '') === host;
  return !isOwn || site !== 'same-origin';
}

/** With its defaults nginx adds no header and rewrites `Host`, but it speaks HTTP/1.0. */
function isForwarded({ headers, httpVersion }: IncomingMessage): boolean {
  return httpVersion === '1.0' || Object.keys(headers).some((name) => PROXY_HEADER.test(name));
}

/** Whether it came straight from this machine, and asked for this machine by a loopback name. */
export function isLocal(request: IncomingMessage): boolean {
  return (
    LOOPBACK_ADDRESS.test(request.socket.remoteAddress ?? '') &&
    LOOPBACK_HOST.test(request.headers.host ?? '') &&
    !isForwarded(request) &&
    !namesOtherOrigin(request)
  );
}

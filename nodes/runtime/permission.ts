/** Who may use the editor's routes. */
import type { RequestHandler, Response } from 'express';
import type { NodeAPI } from 'node-red';

/** Node-RED's admin app has opened every path under its root to all origins. */
export function closeToOtherOrigins(response: Response): void {
  for (const name of response.getHeaderNames())
    if (name.startsWith('access-control-')) response.removeHeader(name);
}

/** Lets in users with this permission. Other sites may read only by `httpAdminCors`. */
export function needs(RED: NodeAPI, permission: string): RequestHandler {
  const check = RED.auth.needsPermission(permission);
  const { httpAdminCors } = RED.settings as { httpAdminCors?: unknown };
  return (request, response, next) => {
    if (!httpAdminCors) closeToOtherOrigins(response);
    check(request, response, next);
  };
}

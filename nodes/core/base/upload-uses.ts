/**
 * Finds the nodes that use stored uploads. An id may stand in a setting, in a layout, in a
 * subflow's environment or in a function's code, so whatever names one anywhere uses it.
 */
import { isRecord } from './errors';

/** A node, a tab, a subflow or a group, as a deploy sends it. */
export interface FlowItem {
  id: string;
  type: string;
  [property: string]: unknown;
}

export interface UploadUse {
  /** The upload's id. */
  stored: string;
  /** The name that the node has for the file. */
  name?: string;
  nodeId: string;
  /** The node and its tab, in words. */
  user: string;
}

export function idsIn(text: string): string[] {
  return [...new Set(text.match(/(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])/g))];
}

function titleOf({ type, name, label }: FlowItem): string {
  const title = [name, label].find((text) => typeof text === 'string' && text !== '');
  return String(title ?? type.replace(/:.*/, ''));
}

function fileNameIn(item: FlowItem, stored: string): string | undefined {
  for (const value of Object.values(item)) {
    if (isRecord(value) && value.stored === stored && typeof value.name === 'string')
      return value.name;
  }
  return undefined;
}

export function usesIn(flows: readonly FlowItem[]): UploadUse[] {
  return flows.flatMap((item) =>
    idsIn(JSON.stringify(item)).map((stored) => {
      const tab = flows.find(({ id }) => id === item.z);
      const user = titleOf(item) + (tab ? ` in ${titleOf(tab)}` : '');
      return { stored, name: fileNameIn(item, stored), nodeId: item.id, user };
    }),
  );
}

/** Each user once, though a node may be met both as deployed and as edited. */
export function usersOf(uses: readonly UploadUse[], id: string): string[] {
  const own = uses.filter(({ stored }) => stored === id);
  return [...new Map(own.map(({ nodeId, user }) => [nodeId, user])).values()];
}

/**
 * Tells nodes of a deploy, which may rewire them without restarting them. They share one listener.
 * A message to a node that is being replaced is lost, so boards stand still while a deploy lasts.
 */
import type { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Node } from 'node-red';

/** A message that was sent before a deploy began arrives within this many turns. */
const TURNS_IN_FLIGHT = 2;

interface Watcher {
  onEnd(): void;
  onStart?(): void;
}

interface DeployEvent {
  type?: string;
  id?: string;
  payload?: { error?: string };
}

const watchers = new Set<Watcher>();
let isUnderWay = false;
let isOfNodes = false;
let count = 0;
/** The inputs that closed nodes have left to their successors, by the id that they share. */
const handedOver = new Map<string, object[]>();

function end(): void {
  isUnderWay = false;
  count++;
  handedOver.clear();
  watchers.forEach(({ onEnd }) => onEnd());
}

/** A start may take minutes, as when it installs a module, so no time limit ends a deploy. */
const LISTENERS: Record<string, (event?: DeployEvent) => void> = {
  'flows:stopping': (event) => {
    isUnderWay = true;
    isOfNodes = event?.type === 'nodes';
    handedOver.clear();
    watchers.forEach(({ onStart }) => onStart?.());
  },
  'flows:started': end,
  // Flows that cannot start, as for want of a node type, say so in place of starting.
  'runtime-event': (event) => {
    if (isUnderWay && event?.id === 'runtime-state' && event.payload?.error) end();
  },
};

export function isDeploying(): boolean {
  return isUnderWay;
}

/** Differs once other flows are running, for a caller that has used `onDeploy`. */
export function deployCount(): number {
  return count;
}

/** The latest deploy was one of Modified Nodes, which the rest of a board outlives. */
export function replacesNodesAlone(): boolean {
  return isOfNodes;
}

export function handOver(node: Node, messages: object[]): void {
  handedOver.set(node.id, messages);
}

/** What the node that had this id until this deploy has handed over. */
export function takeOver(node: Node): object[] {
  const messages = handedOver.get(node.id) ?? [];
  handedOver.delete(node.id);
  return messages;
}

/** A node that is closing waits for this, so that it can answer what was on its way. */
export async function lastArrivals(): Promise<void> {
  for (let turn = 0; turn < TURNS_IN_FLIGHT; turn++) await nextTurn();
}

export function onDeploy(
  events: EventEmitter,
  node: Node,
  onEnd: Watcher['onEnd'],
  onStart?: Watcher['onStart'],
): void {
  if (watchers.size === 0) {
    count++;
    for (const [event, listener] of Object.entries(LISTENERS)) events.on(event, listener);
  }
  const watcher = { onEnd, onStart };
  watchers.add(watcher);
  node.on('close', () => {
    watchers.delete(watcher);
    if (watchers.size > 0) return;
    isUnderWay = false;
    for (const [event, listener] of Object.entries(LISTENERS)) events.off(event, listener);
  });
}

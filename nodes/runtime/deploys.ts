/**
 * Tells nodes of a deploy, which may rewire them without restarting them. They share one listener.
 * A message to a node that is being replaced is lost, so boards stand still while a deploy lasts.
 */
import type { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Node } from 'node-red';

/** Flows that cannot start, as for want of a node type, never say that they have. */
const LONGEST_START_MS = 5000;

/** A message that was sent before a deploy began arrives within this many turns. */
const TURNS_IN_FLIGHT = 2;

const watchers = new Set<() => void>();
let isUnderWay = false;
let isOfNodes = false;
/** The inputs that closed nodes have left to their successors, by the id that they share. */
const handedOver = new Map<string, object[]>();
let patience: NodeJS.Timeout | undefined;

function settle(): void {
  isUnderWay = false;
  clearTimeout(patience);
}

const LISTENERS: Record<string, (event?: { type?: string }) => void> = {
  'flows:stopping': (event) => {
    isUnderWay = true;
    isOfNodes = event?.type === 'nodes';
    handedOver.clear();
  },
  'flows:stopped': () => {
    clearTimeout(patience);
    patience = setTimeout(LISTENERS['flows:started'], LONGEST_START_MS).unref();
  },
  'flows:started': () => {
    settle();
    handedOver.clear();
    watchers.forEach((watcher) => watcher());
  },
};

export function isDeploying(): boolean {
  return isUnderWay;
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

/** @param watcher Is called at the end of each deploy. */
export function onDeploy(events: EventEmitter, node: Node, watcher: () => void): void {
  if (watchers.size === 0) {
    for (const [event, listener] of Object.entries(LISTENERS)) events.on(event, listener);
  }
  watchers.add(watcher);
  node.on('close', () => {
    watchers.delete(watcher);
    if (watchers.size > 0) return;
    settle();
    for (const [event, listener] of Object.entries(LISTENERS)) events.off(event, listener);
  });
}

/**
 * Real Node-RED inside this process, so that its CPU time, memory and event loop can be measured.
 */
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { prepareUserDir } = require('./node-red');

/** The published types leave out most of the embedding API. @type {any} */
const RED = require('node-red');
const root = path.join(__dirname, '..', '..');

/** @typedef {Record<string, any>} Loose */

/** An example's board with no inject node. @param {string} name @returns {Loose[]} */
function boardFlow(name) {
  const flow = JSON.parse(fs.readFileSync(path.join(root, 'examples', `${name}.json`), 'utf8'));
  return flow.filter((/** @type {Loose} */ { type }) => type !== 'inject');
}

/** Several flows on the first one's tab, each with ids of its own. @param {Loose[][]} flows */
function sideBySide(flows) {
  const [[tab]] = flows;
  const copies = flows.flatMap((flow, index) => {
    const ids = new Set(flow.map(({ id }) => id));
    const rename = (/** @type {string} */ key, /** @type {unknown} */ value) =>
      key === 'z' ? tab.id : key !== 'type' && ids.has(value) ? `${value}.${index}` : value;
    return JSON.parse(JSON.stringify(flow.slice(1), rename));
  });
  return [tab, ...copies];
}

class Embedded {
  /** Hears each picture and each error. @type {(msg: Loose) => void} */
  onAnswer = () => {};
  url = '';
  entryId = '';
  /** @type {((outcome: string) => void)[]} */
  finishers = [];

  /** @param {string[] | undefined} packages Undefined for this one and Dashboard. */
  async start(packages) {
    const userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'lcd-lab-'));
    process.once('exit', () => fs.rmSync(userDir, { recursive: true, force: true }));
    const settings = require(prepareUserDir(userDir, { packages }));
    const server = http.createServer((request, response) =>
      RED.httpAdmin(request, response, () => RED.httpNode(request, response)),
    );
    const functionGlobalContext = { answer: (/** @type {Loose} */ msg) => this.onAnswer(msg) };
    const logging = { console: { level: 'error' } };
    RED.init(server, {
      ...settings,
      userDir,
      functionGlobalContext,
      logging,
      credentialSecret: false,
    });
    await Promise.all([once(RED.events, 'flows:started'), RED.start()]);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}`;
    return this;
  }

  /** @param {Loose[]} flow One tab. @param {string} deploymentType */
  async deploy(flow, deploymentType = 'full') {
    const flows = structuredClone(flow);
    const z = flow[0]?.id;
    for (const node of flows)
      if (['lcd-panel', 'lcd-framebuffer'].includes(node.type)) node.wires[0].push('answer');
    if (z) {
      flows.push({
        id: 'answer',
        z,
        x: 0,
        y: 0,
        type: 'function',
        func: "global.get('answer')(msg);",
        outputs: 0,
        wires: [],
      });
      flows.push({ id: 'catch', z, x: 0, y: 0, type: 'catch', wires: [['answer']] });
    }
    const entries = ['lcd-capture', 'lcd-host', 'lcd-tcon', 'lcd-framebuffer'].map((type) =>
      flow.find((node) => node.type === type),
    );
    this.entryId = entries.find(Boolean)?.id;
    await Promise.all([
      once(RED.events, 'flows:started'),
      RED.runtime.flows.setFlows({ flows: { flows }, deploymentType }),
    ]);
  }

  /** A node that is being replaced gets nothing. @param {Loose} msg */
  post(msg, id = this.entryId) {
    RED.nodes.getNode(id)?.receive(msg);
  }

  /**
   * Resolves when the node is done with the input: to `taken`, or to its error's code.
   * @param {Loose} msg @param {string} id @returns {Promise<string>}
   */
  finish(msg, id) {
    const ticket = this.finishers.length;
    if (ticket === 0) {
      RED.hooks.add('onComplete', (/** @type {Loose} */ { msg, error }) =>
        this.finishers[msg.ticket]?.(error ? error.code : 'taken'),
      );
    }
    const finished = new Promise((resolve) => this.finishers.push(resolve));
    this.post({ ...msg, ticket }, id);
    return finished;
  }

  /** Sends one input, and waits for its picture. @param {Loose} msg @returns {Promise<Loose>} */
  send(msg) {
    return new Promise((resolve, reject) => {
      this.onAnswer = (answer) =>
        answer.error ? reject(new Error(answer.error.message)) : resolve(answer);
      this.post(msg);
    });
  }
}

function startEmbedded({ withDashboard = false } = {}) {
  return new Embedded().start(withDashboard ? undefined : [root]);
}

module.exports = { boardFlow, sideBySide, startEmbedded };

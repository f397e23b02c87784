/**
 * Runs real Node-RED as a child process, on loopback, with this package loaded. For `npm start` and
 * the tests.
 */
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');

const HOST = '127.0.0.1';
const FLOW_FILE = 'flows.json';
const STOP_DEADLINE_MS = 20_000;
const root = path.join(__dirname, '..', '..');
const PACKAGES = [root, path.join(root, 'node_modules', '@flowfuse', 'node-red-dashboard')];

const SETTINGS = {
  uiHost: HOST,
  flowFile: FLOW_FILE,
  flowFilePretty: true,
  // The log is how we learn that the flows have started.
  lang: 'en-US',
  telemetry: { enabled: false, updateNotification: false },
  // With no catalogue, the editor asks nothing of the network.
  editorTheme: { tours: false, palette: { catalogues: [] } },
};

/**
 * @typedef {object} Options
 * @property {string} [userDir] By default a temporary folder, which is removed when Node-RED ends.
 * @property {number} [port] By default a free one.
 * @property {object[]} [flows] Replaces the flows in the user directory.
 * @property {object} [settings] Node-RED settings as plain data. Each key replaces ours.
 * @property {string} [settingsScript] A module that exports more settings, which may be functions.
 * @property {string[]} [packages] Folders to link as installed packages. By default this package
 * and the dashboard.
 * @property {string} [redScript] The `red.js` of another Node-RED.
 * @property {string} [execPath] Another Node.js.
 * @property {string[]} [execArgv] Options for Node.js, such as a heap cap.
 * @property {(text: string) => void} [onLog] Gets Node-RED's output as it comes.
 * @property {boolean} [editorOnly] Waits for the editor alone, where the flows may be unable to
 * start.
 * @property {number} [timeoutMs] How long the start may take.
 *
 * @typedef {object} NodeRed
 * @property {string} url With no slash at its end.
 * @property {number} port
 * @property {string} userDir
 * @property {import('node:child_process').ChildProcess} child
 * @property {() => string} log The last megabyte of output.
 * @property {Promise<number | null>} exited The exit code, or null after a fatal signal.
 * @property {() => Promise<void>} stop
 */

/**
 * Resolves to the port if it can be listened on, or to a free one for 0.
 * @returns {Promise<number>}
 */
function freePort(port = 0) {
  return new Promise((resolve, reject) => {
    const server = net.createServer().once('error', reject);
    server.listen(port, HOST, () => {
      const address = /** @type {net.AddressInfo} */ (server.address());
      server.close(() => resolve(address.port));
    });
  });
}

/**
 * The link is made anew each time, so that it survives a move of the clone.
 * @param {string} userDir @param {string} folder
 */
function linkPackage(userDir, folder) {
  const { name } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const link = path.join(userDir, 'node_modules', name);
  const existing = fs.lstatSync(link, { throwIfNoEntry: false });
  // A copy that the user has installed is theirs to keep.
  if (existing && !existing.isSymbolicLink()) return;
  if (existing) fs.unlinkSync(link);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(folder, link, 'junction');
}

/** Returns the settings file. @param {string} userDir @param {Options} options */
function prepareUserDir(userDir, { flows, settings, settingsScript, packages = PACKAGES } = {}) {
  fs.mkdirSync(userDir, { recursive: true });
  for (const folder of packages) linkPackage(userDir, folder);
  if (flows) fs.writeFileSync(path.join(userDir, FLOW_FILE), JSON.stringify(flows, null, 4));
  const settingsFile = path.join(userDir, 'generated-settings.json');
  fs.writeFileSync(settingsFile, JSON.stringify({ ...SETTINGS, ...settings }, null, 2));
  if (!settingsScript) return settingsFile;
  const joined = path.join(userDir, 'generated-settings.js');
  const parts = [settingsFile, settingsScript].map((file) => `...require(${JSON.stringify(file)})`);
  fs.writeFileSync(joined, `module.exports = { ${parts.join(', ')} };\n`);
  return joined;
}

/**
 * Resolves when the flows have started. A port that is taken rejects with the code `EADDRINUSE`.
 * @param {Options} options @returns {Promise<NodeRed>}
 */
async function startNodeRed(options = {}) {
  const {
    execPath = process.execPath,
    execArgv = [],
    redScript = require.resolve('node-red/red.js'),
  } = options;
  const port = await freePort(options.port);
  const userDir = path.resolve(
    options.userDir ?? fs.mkdtempSync(path.join(os.tmpdir(), 'lcd-lab-')),
  );
  const args = [
    '--userDir',
    userDir,
    '--settings',
    prepareUserDir(userDir, options),
    '--port',
    String(port),
  ];
  const child = spawn(execPath, [...execArgv, redScript, ...args], {
    // Nothing is written to its input, whose closing tells it that we have gone.
    stdio: 'pipe',
  });

  const kill = () => child.kill();
  process.once('exit', kill);
  /** @type {Promise<number | null>} */
  const exited = new Promise((resolve) => child.once('close', resolve)).finally(() => {
    process.off('exit', kill);
    if (!options.userDir) fs.rmSync(userDir, { recursive: true, force: true });
  });
  async function stop() {
    const deadline = setTimeout(() => child.kill('SIGKILL'), STOP_DEADLINE_MS);
    child.kill();
    await exited.finally(() => clearTimeout(deadline));
  }

  let log = '';
  /** @type {NodeJS.Timeout | undefined} */
  let timer;
  try {
    await new Promise((resolve, reject) => {
      /** @param {string} cause */
      const fail = (cause) =>
        reject(new Error(`Node-RED ${cause}${options.onLog ? '.' : `:\n${log}`}`));
      timer = setTimeout(fail, options.timeoutMs ?? 120_000, 'did not start in time');
      child.once('error', reject).once('close', () => fail('ended before it had started'));
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (/** @type {string} */ text) => {
          log = (log + text).slice(-1e6);
          options.onLog?.(text);
          if (!timer || !log.includes('Server now running')) return;
          if (options.editorOnly || log.includes('Started flows')) resolve(undefined);
          else if (log.includes('Waiting for missing types'))
            fail('lacks node types that the flows use');
        });
      }
    });
  } catch (error) {
    await stop();
    throw error;
  } finally {
    clearTimeout(timer);
    timer = undefined;
  }
  return { url: `http://${HOST}:${port}`, port, userDir, child, log: () => log, exited, stop };
}

module.exports = { FLOW_FILE, freePort, prepareUserDir, startNodeRed, STOP_DEADLINE_MS };

/**
 * `npm start`: Node-RED with this package loaded and a working board open. Edits are kept between
 * runs. Its argument is the process id of npm, where the shell can tell it.
 */
const fs = require('node:fs');
const path = require('node:path');
const { FLOW_FILE, startNodeRed } = require('./lib/node-red');
const { onProcessEnd } = require('./lib/process-end');

const FIRST_FLOW = 'examples/lab-monitor.json';

const root = path.join(__dirname, '..');
const userDir = path.resolve(process.env.LCD_LAB_HOME || path.join(root, '.node-red'));
const flowFile = path.join(userDir, FLOW_FILE);

const settings = {
  contextStorage: { default: { module: 'localfilesystem' } },
  // Room for a photo in the bench page's upload.
  dashboard: { maxHttpBufferSize: 16e6 },
  // The palette keeps its catalogue, so that users can add nodes, but it offers no updates.
  editorTheme: { tours: false },
  externalModules: { palette: { allowUpdate: false } },
};

function chosenPort() {
  const text = process.env.PORT?.trim() || '1880';
  const port = Number(text);
  if (/^\d+$/.test(text) && port >= 1 && port <= 65535) return port;
  throw new Error(`PORT must be a number from 1 to 65535, not "${text}".`);
}

/** @returns {string | undefined} */
function dashboardPath() {
  try {
    /** @type {{type: string, path?: string}[]} */
    const flows = JSON.parse(fs.readFileSync(flowFile, 'utf8'));
    return flows.find((node) => node.type === 'ui-base')?.path;
  } catch {
    // Node-RED itself reports a flow file that it cannot read.
    return undefined;
  }
}

async function main() {
  // Whoever read the log may have gone, and Node-RED must still get its time to stop.
  process.stdout.on('error', () => {});
  const port = chosenPort();
  // Until Node-RED is up there is nothing to save, and leaving takes it along.
  /** @type {() => unknown} */
  let stop = () => process.exit(1);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop());
  // A shell stands between npm and us, and passes on neither npm's signals nor its end.
  const npmPid = Number(process.argv[2]);
  if (npmPid > 0) onProcessEnd(npmPid, () => stop());

  require(path.join(root, 'dist/runtime/cut-context')).setAsideCutFiles(userDir);
  const flows = fs.existsSync(flowFile) ? undefined : require(path.join(root, FIRST_FLOW));
  const onLog = (/** @type {string} */ text) => void process.stdout.write(text);
  const nodeRed = await startNodeRed({
    userDir,
    port,
    flows,
    settings,
    onLog,
    editorOnly: true,
    redScript: require.resolve('./lib/private-red'),
  }).catch((error) => {
    if (error.syscall !== 'listen') throw error;
    const cause =
      error.code === 'EADDRINUSE' ? 'is already in use' : `cannot be opened (${error.code})`;
    throw new Error(
      `Port ${port} ${cause}. Choose another, as in: PORT=${port === 1881 ? 1882 : 1881} npm start`,
    );
  });
  stop = nodeRed.stop;

  const dashboard = dashboardPath();
  const lines = [`Editor:     ${nodeRed.url}/`];
  if (dashboard) lines.push(`Dashboard:  ${nodeRed.url}${dashboard}`);
  lines.push(`Your flows: ${flowFile}`);
  console.log(
    `\nLCD Lab is running. Ctrl-C stops it.\n${lines.map((line) => `  ${line}\n`).join('')}`,
  );
  process.exitCode = (await nodeRed.exited) ?? 1;
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});

/** Notices the end of a process that is not our child. */
const POLL_MS = 1000;

/** @param {number} pid */
function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code !== 'ESRCH';
  }
}

/** The watch does not keep this process alive. @param {number} pid @param {() => void} listener */
function onProcessEnd(pid, listener) {
  const timer = setInterval(() => {
    if (isRunning(pid)) return;
    clearInterval(timer);
    listener();
  }, POLL_MS).unref();
}

module.exports = { onProcessEnd };

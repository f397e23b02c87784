/**
 * Marks the display when Node-RED dies with no time to, as by `kill -9` or for want of memory.
 *
 * A shell holds a finished frame and waits on a pipe from this process. The kernel closes that pipe
 * however the process ends, and the shell then writes the frame. Waiting costs no CPU, and a shell
 * takes a thirtieth of the memory of a second Node.js.
 */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { DeviceFormat } from './sysfs';

/** A service manager signals all that is left of a service whose main process has died. */
const SCRIPT = `trap '' HUP INT TERM
read -r frame || exit
read -r never
printf %s "$frame" | base64 -d | gunzip | dd bs="$1" seek="$2" conv=notrunc`;

export class Guard {
  private constructor(private readonly shell: ChildProcess) {}

  /** @param device An open descriptor, whose position is at the start. */
  static async start(device: number, format: DeviceFormat, frame: Buffer): Promise<Guard> {
    const { offsetBytes, strideBytes, width, bitsPerPixel } = format;
    const padding = strideBytes - (width * bitsPerPixel) / 8;
    const rows = [
      Buffer.alloc(offsetBytes % strideBytes),
      frame.subarray(0, frame.length - padding),
    ];
    const packed = await promisify(gzip)(Buffer.concat(rows));
    const place = [strideBytes, Math.floor(offsetBytes / strideBytes)].map(String);
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'lcd-framebuffer', ...place], {
      stdio: ['pipe', device, 'ignore'],
      detached: true,
    });
    await once(shell, 'spawn');
    const pipe = shell.stdin as Socket;
    await new Promise((resolve, reject) => {
      pipe.on('error', reject).write(`${packed.toString('base64')}\n`, resolve);
    });
    shell.unref();
    pipe.unref();
    return new Guard(shell);
  }

  /** Nothing is written after this. */
  async dismiss(): Promise<void> {
    const { shell } = this;
    if (shell.exitCode !== null || shell.signalCode !== null) return;
    shell.ref();
    shell.kill('SIGKILL');
    await once(shell, 'exit');
  }
}

// `npm start` runs `vbus up`. npm passes SIGTERM only to the shell in between, which dies of it, and Windows has no
// `exec` to do without that shell. So vbus ends when its parent has gone.
import { fileURLToPath } from 'node:url';

const program = new URL('../apps/vbus/bin/vbus.js', import.meta.url);
const parent = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === parent) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 250).unref();

process.argv.splice(1, 1, fileURLToPath(program), 'up');
await import(program.href);

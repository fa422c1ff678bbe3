// The SDK chooses its own polls, and its own timeout. Usage: node move-sdk.js PORT
import assert from 'node:assert';
import { connect } from '@vbus/sdk';

const bus = await connect(process.argv[2], { replyTimeoutMs: 1000, retries: 0 });
const axis = bus.device('ezhr17en', { address: 1 }).axis(1);
await axis.set('V', 1000);
let polls = 0;
bus.on('traffic', ({ direction }) => {
  if (direction === 'sent') polls++;
});
const start = Date.now();
await axis.moveTo(600_000);
const [end, movePolls] = [Date.now(), polls];
await assert.rejects(bus.device('ezhr17en', { address: 2 }).axis(1).position(), { name: 'NoReplyError' });
console.log((end - start) / 1000, movePolls, (Date.now() - end) / 1000);
await bus.close();

// A six-slot filter wheel. "GO 3" turns to slot 3 and answers "AT 3" on arrival; "WHERE" asks. Lines end with CR.
import { planMove } from '@vbus/cli';

const CR = 0x0d;
const STEPS_PER_SLOT = 200;
const MAX_LINE_LENGTH = 32;
const textOf = (bytes) => String.fromCharCode(...bytes);

export default {
  name: 'filter-wheel',
  title: 'Six-slot filter wheel',
  addresses: [],
  protocol: {
    name: 'filter-wheel',
    lineEnd: '\r',
    example: () => 'WHERE',
    createSplitter: () => (byte) => (byte === CR ? 'end' : 'more'),
    explainCommand: (bytes) => ({ GO: 'turn to a slot', WHERE: 'ask for the slot' })[/GO|WHERE/.exec(textOf(bytes))],
    explainReply: (bytes) => (textOf(bytes).startsWith('AT') ? 'the slot in the beam' : undefined),
  },
  hardware: () => ({
    baudRate: 19_200,
    axes: [{ start: 0, lower: null }],
    inputs: [{ name: 'lid', summary: 'High while the lid is open', kind: 'digital' }],
    outputs: [{ name: 'busy', summary: 'The lamp that shows it turning' }],
  }),
  powerUp(context) {
    const [motor] = context.motors;
    const tellSlot = () => {
      context.setOutput('busy', Number(motor.moving));
      context.send(`AT ${1 + Math.round(motor.position / STEPS_PER_SLOT)}\r`);
    };
    const run = (command) => {
      const slot = Number(/^GO ([1-6])$/.exec(command)?.[1]);
      if (command === 'WHERE') return tellSlot();
      if (!slot) return context.note(`ignored "${command}": send GO 1 to GO 6, or WHERE`);
      if (context.input('lid') > 1.5) return context.note('did not turn: the lid is open; set lid low');
      context.setOutput('busy', 1);
      motor.run(planMove(motor.state, (slot - 1) * STEPS_PER_SLOT, { speed: 400, acceleration: 2000 }), tellSlot);
    };
    let line = '';
    return {
      receive(bytes) {
        line = (line + textOf(bytes)).slice(-MAX_LINE_LENGTH);
        if (!line.endsWith('\r')) return;
        run(line.trim());
        line = '';
      },
      report: () => ({ ready: !motor.moving }),
    };
  },
};

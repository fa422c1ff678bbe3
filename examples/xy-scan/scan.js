import { connect } from '@vbus/sdk';

const STEPS_PER_MM = 25_600;
const [COLUMNS, ROWS, PITCH_MM] = [4, 3, 2.5];

const bus = await connect(process.argv[2] ?? process.env.VBUS_PORT_STAGE);
const interrupt = new AbortController();
const { signal } = interrupt;
process.once('SIGINT', () => interrupt.abort());

try {
  const boards = [1, 2].map((address) => bus.device('ezhr17en', { address }));
  const [x, y] = boards.map((board) => board.axis(1, { stepsPerUnit: STEPS_PER_MM, unit: 'mm', min: 0, max: 10 }));
  for (const axis of [x, y]) {
    await axis.setSpeed(10);
    await axis.setAcceleration(200);
  }
  await Promise.all([x.home({ signal }), y.home({ signal })]);

  console.log('x_mm,y_mm,volts');
  for (let row = 0; row < ROWS; row++) {
    for (let step = 0; step < COLUMNS; step++) {
      // Every other row runs backwards, which saves the way back.
      const column = row % 2 === 0 ? step : COLUMNS - 1 - step;
      const point = [
        [x, column * PITCH_MM],
        [y, row * PITCH_MM],
      ];
      await bus.moveTogether(point, { signal });
      const { switch1: volts } = await boards[0].analogInputs();
      const place = `${await x.position()},${await y.position()}`;
      // A power cut since the move would have zeroed the counters.
      if (!(await x.isHomed()) || !(await y.isHomed())) throw new Error('A board has restarted during the scan');
      console.log(`${place},${volts.toFixed(2)}`);
    }
  }
} catch (error) {
  // The other axis may still be on its way. The first error is the one to report.
  await bus.stopAll().catch(() => undefined);
  throw error;
} finally {
  await bus.close();
}

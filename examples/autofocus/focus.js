import { connect } from '@vbus/sdk';

/** 51200 steps a turn, on a screw that goes 0.5 mm a turn. */
const STEPS_PER_MM = 102_400;
const TRAVEL_MM = 9;
/** More than the stage's backlash. */
const RUN_UP_MM = 0.05;

const bus = await connect(process.argv[2] ?? process.env.VBUS_PORT_SCOPE);
try {
  const board = bus.device('ezhr17en', { address: 1 });
  const stage = board.axis(1, { stepsPerUnit: STEPS_PER_MM, unit: 'mm' });
  const sharpness = async () => (await board.analogInputs()).switch1;

  /** Always arrives going forwards, so that a position means the same place each time. */
  const approach = async (mm) => {
    if (mm < (await stage.position())) await stage.moveTo(mm - RUN_UP_MM);
    await stage.moveTo(mm);
  };

  await stage.setSpeed(4);
  await stage.setAcceleration(20);
  await stage.home();

  // Each sweep looks five times closer at the best point of the one before.
  let best = { mm: TRAVEL_MM / 2, volts: 0 };
  for (const [stepMm, steps] of [
    [0.5, 8],
    [0.1, 4],
    [0.02, 4],
    [0.004, 4],
  ]) {
    const centre = best.mm;
    for (let step = -steps; step <= steps; step++) {
      const mm = centre + step * stepMm;
      await approach(mm);
      const volts = await sharpness();
      if (volts > best.volts) best = { mm, volts };
    }
  }
  await approach(best.mm);
  console.log(`in focus ${best.mm.toFixed(3)} mm from home, with a sharpness of ${(await sharpness()).toFixed(2)} V`);
} finally {
  await bus.close();
}

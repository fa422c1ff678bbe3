import { MoveError } from '@vbus/sdk';

const STEPS_PER_ML = 20_000;
const LIMITS_ON = 2;

/** A syringe pump, whose upper limit switch closes when the syringe is empty. */
export async function openSyringe(bus) {
  const plunger = bus.device('ezhr17en').axis(1, { stepsPerUnit: STEPS_PER_ML });
  await plunger.home();
  await plunger.set('n', LIMITS_ON);
  return {
    /** Resolves with the volume given, which is less than asked if the syringe runs empty. */
    async dispense(ml, mlPerMinute) {
      await plunger.setSpeed(mlPerMinute / 60);
      const from = await plunger.position();
      try {
        await plunger.moveBy(ml);
      } catch (error) {
        if (!(error instanceof MoveError && error.reason === 'limit')) throw error;
      }
      return (await plunger.position()) - from;
    },
  };
}

import { AbortError, ArgumentError, type Bus, MoveError, TimeoutError } from '@vbus/sdk';
import { describe, expect, test } from 'vitest';

export const MODELS = ['ezhr17en', 'ezhr23enhc', 'ez4axis', 'ezquad-servo', 'pmc005b3', 'pmc005b4', 'kta290', 'gen2'];

export const LOSSY = [
  { kind: 'lost-command', probability: 0.08 },
  { kind: 'lost-reply', probability: 0.08 },
  { kind: 'corrupt-reply', probability: 0.08 },
  { kind: 'noise', probability: 0.2 },
  { kind: 'delay', probability: 0.05, delayMs: 450 },
  { kind: 'split', probability: 0.2 },
  { kind: 'echo' },
];

/** A bus with one board, whose axis 1 has its home sensor 5000 steps behind it. */
export const busOf = (model) => ({
  name: model,
  devices: [{ id: model, model, ...(model !== 'gen2' && { axes: [{ lower: 0, upper: 1_000_000 }] }) }],
});

/** The input of each model's upper limit, where that is not `axis1.upper`. */
const UPPER_LIMIT = { ezhr17en: 'opto2', ezhr23enhc: 'opto2', kta290: 'axis1.limit' };

export const failure = (promise) =>
  promise.then(
    () => expect.unreachable('the call resolved'),
    (error) => error,
  );

export interface Stage {
  bus: Bus;
  /** The world around the board. */
  world: { state; setInputs; setPower };
}

/** What every model must do, however it is reached. `open` gives a fresh rig, and closes it after the test. */
export function behaviour(title: string, open: (model: string, context) => Promise<Stage>) {
  describe.each(MODELS)(`%s ${title}`, (model) => {
    const it = (name, body) =>
      test(name, async (context) => {
        const stage = await open(model, context);
        const device = stage.bus.device(model);
        const axis = device.axis(1);
        await axis.setSpeed(5000);
        await axis.setAcceleration(50_000);
        const physical = async () => (await stage.world.state()).axes[0].physical;
        const isMoving = async () => (await stage.world.state()).axes[0].moving;
        /** Starts a move so slow that it outlasts whatever the test does next. */
        const crawl = async (target, options = {}) => {
          await axis.setSpeed(20);
          const outcome = failure(axis.moveTo(target, options));
          while (!(await axis.isMoving()));
          return { outcome };
        };
        await body({ ...stage, device, axis, physical, isMoving, crawl });
      });

    it('homes, moves to a position and moves by a distance', async ({ axis, physical }) => {
      await axis.home();
      const home = await physical();
      expect(Math.abs(home)).toBeLessThanOrEqual(1024);
      expect(await axis.position()).toBe(0);
      await axis.moveTo(10_000);
      await axis.moveBy(-500);
      await axis.moveBy(0);
      expect(await axis.position()).toBe(9500);
      expect((await physical()) - home).toBe(9500);
      expect(await axis.isMoving()).toBe(false);
    });

    it('adds up relative moves exactly', async ({ axis, physical }) => {
      const before = await physical();
      for (const distance of [700, 700, -300, 700, -300, -300, 1, 1]) await axis.moveBy(distance);
      expect((await physical()) - before).toBe(1202);
    });

    it('works in the units of a scaled axis', async ({ device, axis }) => {
      const millimetres = device.axis(1, { stepsPerUnit: 400 });
      await millimetres.setSpeed(10);
      await millimetres.moveTo(2.5);
      expect([await millimetres.position(), await axis.position()]).toEqual([2.5, 1000]);
      expect([await millimetres.speed(), await axis.speed()]).toEqual([10, 4000]);
      await millimetres.setAcceleration(300);
      expect((await axis.acceleration()) / 120_000).toBeCloseTo(1, 1);
    });

    it('starts a move without waiting, and waits for it later', async ({ axis }) => {
      await axis.moveTo(3000, { wait: false });
      await axis.waitUntilIdle();
      expect(await axis.position()).toBe(3000);
    });

    it('counts a move that has only just been asked for as under way', async ({ axis }) => {
      const move = axis.moveTo(3000);
      await axis.waitUntilIdle();
      expect(await axis.position()).toBe(3000);
      await move;
      await axis.setSpeed(20);
      const outcome = failure(axis.moveTo(20_000));
      expect(await axis.isMoving()).toBe(true);
      await axis.stop();
      await outcome;
    });

    it('jogs until it is stopped, and keeps its speed setting', async ({ axis, isMoving }) => {
      await axis.jog(20);
      while ((await axis.position()) < 5);
      expect(await axis.isMoving()).toBe(true);
      await axis.stop();
      expect(await isMoving()).toBe(false);
      expect(await axis.speed()).toBe(5000);
    });

    it('rejects a move that a stop ends', async ({ axis, crawl, isMoving }) => {
      const { outcome } = await crawl(20_000);
      await axis.stop();
      expect(await outcome).toMatchObject({ name: 'MoveError', reason: 'stopped' });
      expect(await isMoving()).toBe(false);
    });

    it('stops the motor when a move is aborted', async ({ crawl, isMoving }) => {
      const controller = new AbortController();
      const { outcome } = await crawl(20_000, { signal: controller.signal });
      controller.abort();
      expect(await outcome).toBeInstanceOf(AbortError);
      expect(await isMoving()).toBe(false);
    });

    it('stops the motor when a move times out', async ({ axis, isMoving }) => {
      await axis.setSpeed(20);
      await expect(axis.moveTo(20_000, { timeoutMs: 300 })).rejects.toThrow(TimeoutError);
      expect(await isMoving()).toBe(false);
    });

    it('lets a later move replace one under way', async ({ axis, crawl }) => {
      const { outcome } = await crawl(20_000);
      await axis.moveTo(10);
      expect(await outcome).toMatchObject({ reason: 'replaced' });
      expect(await axis.position()).toBe(10);
    });

    it('rejects a move that a limit ends, and can back away', async ({ axis, crawl, world }) => {
      await axis.moveTo(100);
      if (model !== 'kta290' && model !== 'gen2') await axis.set('n', 2);
      const { outcome } = await crawl(20_000);
      const input = UPPER_LIMIT[model] ?? 'axis1.upper';
      await world.setInputs({ [input]: 'high' });
      const error = await outcome;
      expect(error).toBeInstanceOf(MoveError);
      expect(error).toMatchObject({
        reason: 'limit',
        axis: 1,
        targetSteps: 20_000,
        positionSteps: await axis.position(),
      });
      if (model === 'kta290') await world.setInputs({ [input]: 'auto' });
      await axis.setSpeed(5000);
      await axis.moveTo(50);
    });

    it('rejects a move to 0 when a power cycle zeroes the counter', async ({ axis, crawl, world }) => {
      await axis.moveTo(15_000);
      const { outcome } = await crawl(0);
      await world.setPower('cycle');
      expect(await outcome).toMatchObject({ reason: 'power-loss' });
    });

    it('answers many callers at once', async ({ axis }) => {
      await axis.moveTo(1234);
      const answers = await Promise.all(Array.from({ length: 20 }, (_, n) => (n % 2 ? axis.position() : axis.speed())));
      expect(answers).toEqual(answers.map((_, n) => (n % 2 ? 1234 : 5000)));
    });

    it('refuses what the board cannot do', async ({ axis, device }) => {
      for (const call of [
        () => axis.moveTo(2 ** 31),
        () => axis.moveBy(Number.NaN),
        () => axis.setSpeed(1e9),
        () => axis.setSpeed(-1),
        () => axis.setAcceleration(1e12),
      ]) {
        await expect(call()).rejects.toThrow(ArgumentError);
      }
      expect(() => device.axis(6)).toThrow(ArgumentError);
    });
  });
}

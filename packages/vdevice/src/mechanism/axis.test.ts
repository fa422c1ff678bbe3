import { planRun, planSinusoid } from '@vbus/core-motion';
import { expect, test } from 'vitest';
import { limits, mounted } from '../../test/mounted-axis.js';

test('a sensor trips on its step and clears one step back, each at the solved time', () => {
  const { go, edges } = mounted();
  go(-120, 1000);
  go(0, 1000);
  expect(edges).toEqual([
    ['lower', true, 0, 100],
    ['lower', false, 1, 1021],
  ]);
});

test('steps made against a hard stop are lost', () => {
  const { axis, motor, go, notes } = mounted();
  go(400, 1000);
  expect([motor.position, axis.physical, motor.encoder]).toEqual([400, 250, 150]);
  go(300, 1000);
  expect([axis.physical, notes]).toEqual([150, ['hard-stop']]);
});

test('a jam in mid-move loses just the steps made while it lasts', () => {
  const { axis, motor, clock, go } = mounted();
  go(90, 20.5);
  axis.setJammed(true);
  clock.advance(30);
  axis.setJammed(false);
  clock.advance(100);
  expect([motor.position, axis.physical]).toEqual([90, 160]);
});

test('a servo makes up what it was held back, and leaves a stop only once its demand does', () => {
  const { axis, motor, go, edges } = mounted();
  motor.setServo(true);
  axis.setJammed(true);
  go(50, 100);
  axis.setJammed(false);
  expect(axis.physical).toBe(150);
  go(400, 900);
  go(0, 1000);
  expect(edges.at(-1)).toEqual(['upper', false, 199, 1301]);
  expect(axis.physical).toBe(100);
});

test('a watch on the following error fires one count past its band, also with a wrong ratio', () => {
  const { motor, go } = mounted({ stepsPerCount: 2 });
  const seen = [];
  motor.watch('error', { min: -10, max: 10 }, (inside) => seen.push([inside, motor.position]));
  go(80, 100);
  expect(seen).toEqual([[false, 22]]);
});

test('a push moves the carriage and the encoder, and not the counter', () => {
  const { axis, motor, clock, edges } = mounted();
  axis.push(-500);
  clock.advance(0);
  expect([motor.position, axis.physical, motor.encoder, edges.length]).toEqual([0, -50, -150, 1]);
});

test('gearing scales and reverses the carriage, and renumbering the counter moves nothing', () => {
  const { axis, motor, clock, go } = mounted();
  motor.setGearing(-2);
  go(30, 10);
  motor.setPosition(1000);
  clock.advance(100);
  expect([motor.position, axis.physical]).toEqual([1020, 40]);
});

test('a halt ends on the last whole step', () => {
  const { axis, motor, go } = mounted();
  go(-90, 10.9);
  motor.halt();
  expect([motor.position, axis.physical, axis.moving]).toEqual([-10, 90, false]);
});

test('index pulses lie at each whole turn of the carriage', () => {
  const { motor, go } = mounted({ stops: null, stepsPerCount: 4 });
  expect([motor.nextIndex(1), motor.nextIndex(-1), motor.onIndex]).toEqual([75, -25, false]);
  go(300, 400);
  expect([motor.nextIndex(1), motor.onIndex]).toEqual([175, true]);
});

test('a sinusoid trips both sensors once a cycle', () => {
  const { motor, clock, edges } = mounted();
  motor.run(planSinusoid({ centre: 0, amplitude: 120, hertz: 1 }));
  clock.advance(10_000);
  expect(edges.filter(([, tripped]) => tripped)).toHaveLength(20);
});

test('an endless run past the last edge sets no timer', () => {
  const { motor, clock } = mounted();
  motor.run(planRun(motor.state, 1000, limits));
  clock.advance(1000);
  expect(clock.nextEventMs).toBe(Number.POSITIVE_INFINITY);
});

test('lost counts what a stop, a jam and a push take from the carriage, until the counter is set', () => {
  const { axis, motor, go } = mounted();
  go(400, 1000);
  expect(axis.lost).toBe(250);
  motor.setPosition(0);
  axis.setJammed(true);
  go(-100, 30.5);
  expect(axis.lost).toBe(-30);
  axis.push(-10);
  expect(axis.lost).toBe(-20);
});

test('a servo that catches up has lost nothing', () => {
  const { axis, motor, go } = mounted();
  motor.setServo(true);
  axis.setJammed(true);
  go(50, 100);
  expect(axis.lost).toBe(50);
  axis.setJammed(false);
  expect(axis.lost).toBe(0);
});

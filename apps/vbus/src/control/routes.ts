import * as api from '@vbus/control-api';
import {
  type DeviceState,
  FAULT_KINDS,
  faultSchema,
  NotFoundError,
  unescapeBytes,
  type VirtualDevice,
} from '@vbus/vdevice';
import { journalOf } from '@vbus/vdevice/journal';
import * as z from 'zod';
import { hurryHearing } from '../live/last-words.js';
import { axisBody, clockBody, inputsBody, markBody, powerBody, sendBody, transcriptBody, watchBody } from './bodies.js';
import { notesRoute } from './notes-route.js';
import { type Call, type Route, route } from './route.js';
import { writeTranscript } from './transcript.js';
import { clockView, rigView } from './views.js';

const MAX_TRAFFIC_BODY_BYTES = 8 * 1024 * 1024;

function numberIn(text: string | undefined, what: string): number {
  if (/^\d{1,9}$/.test(text ?? '')) return Number(text);
  throw new NotFoundError(`${what} is a whole number, counted from 1`);
}

/** Answers with the state that follows, once the board has reacted. */
async function change({ live, params }: Call<unknown>, action: (device: VirtualDevice) => void): Promise<DeviceState> {
  const device = live.simulation.device(params.id ?? '');
  await live.perform(() => action(device));
  return live.pacer.act(() => device.state());
}

export const routes: readonly Route[] = [
  route({
    method: 'GET',
    path: '/api/rig',
    summary: 'The clock, each bus with its ports, and what each device declares',
    returns: api.rig,
    answer: ({ live }) => live.inspect(() => rigView(live)),
  }),
  route({
    method: 'GET',
    path: '/api/devices',
    summary: 'The state of every device',
    returns: z.array(api.deviceState),
    answer: ({ live }) => live.inspect(({ devices }) => devices.map((device) => device.state())),
  }),
  route({
    method: 'GET',
    path: '/api/devices/{id}',
    summary: 'The state of one device',
    returns: api.deviceState,
    answer: ({ live, params }) => live.inspect((simulation) => simulation.device(params.id ?? '').state()),
  }),
  route({
    method: 'GET',
    path: '/api/devices/{id}/thresholds',
    summary: 'For each input that carries volts, the level above which the board now reads it as high',
    returns: z.record(z.string(), z.number()),
    answer: ({ live, params }) =>
      live.inspect((simulation) => {
        const device = simulation.device(params.id ?? '');
        const inputs = device.spec.hardware.inputs.filter(({ kind }) => kind !== 'count');
        return Object.fromEntries(inputs.map(({ name }) => [name, device.threshold(name)]));
      }),
  }),
  route({
    method: 'PATCH',
    path: '/api/devices/{id}/inputs',
    summary: 'Drives inputs, or hands them back to the mechanism',
    body: inputsBody,
    returns: api.deviceState,
    answer: (call) => change(call, (device) => device.setInputs(call.body)),
  }),
  route({
    method: 'PATCH',
    path: '/api/devices/{id}/axes/{n}',
    summary: 'Jams, frees or pushes the carriage of an axis, counted from 1',
    body: axisBody,
    returns: api.deviceState,
    answer: (call) =>
      change(call, (device) => {
        const axis = numberIn(call.params.n, 'an axis');
        const { jammed, push } = call.body;
        if (jammed !== undefined) device.setJammed(axis, jammed);
        if (push !== undefined || jammed === undefined) device.push(axis, push ?? 0);
      }),
  }),
  route({
    method: 'POST',
    path: '/api/devices/{id}/power',
    summary: 'Switches a board off or on, or cycles its power',
    body: powerBody,
    returns: api.deviceState,
    answer: (call) => change(call, (device) => device.setPower(call.body.state)),
  }),
  route({
    method: 'POST',
    path: '/api/buses/{name}/send',
    summary: "Sends bytes as a further host, at the boards' speed. Replies go to every host",
    body: sendBody,
    returns: api.clock,
    answer: ({ live, params, body }) =>
      live.perform(() => {
        const ports = live.portsOf(params.name);
        const lineEnd = body.lineEnd === false ? '' : (ports.bus.spec.devices[0]?.model.protocol.lineEnd ?? '');
        ports.inject(unescapeBytes(body.text + lineEnd));
        return clockView(live);
      }),
  }),
  route({
    method: 'POST',
    path: '/api/buses/{name}/transcript',
    summary: 'Writes traffic of this bus as a transcript that `vbus test` reads',
    body: transcriptBody,
    maxBodyBytes: MAX_TRAFFIC_BODY_BYTES,
    returns: z.object({ text: z.string() }),
    answer: async ({ live, params, body }) => ({
      text: writeTranscript(live.simulation.bus(params.name), body.traffic),
    }),
  }),
  route({
    method: 'GET',
    path: '/api/clock',
    summary: 'Board time, and how it runs',
    returns: api.clock,
    answer: ({ live }) => live.inspect(() => clockView(live)),
  }),
  route({
    method: 'POST',
    path: '/api/clock',
    summary:
      'Takes in what clients have written, changes the pace, runs board time, and answers once all output is in the ports',
    body: clockBody,
    returns: api.clock,
    async answer({ live, body }) {
      const { pace } = live;
      const { mode = pace.mode, speed = pace.speed, advanceMs = 0 } = body;
      if (body.mode === 'manual' && advanceMs === 0) live.endAdvances();
      if (mode !== pace.mode || speed !== pace.speed) await live.perform(() => live.setPace({ mode, speed }));
      await live.advance(advanceMs);
      return clockView(live);
    },
  }),
  route({
    method: 'POST',
    path: '/api/reset',
    summary: 'Makes everything as a fresh rig has it. Ports stay open, and board time goes on',
    returns: api.clock,
    async answer({ live }) {
      // A command that the reset took off the wire would escape --strict.
      await hurryHearing(live);
      await live.perform((simulation) => simulation.reset());
      for (const port of live.buses.flatMap(({ ports }) => ports)) port.restore?.();
      return clockView(live);
    },
  }),
  route({
    method: 'POST',
    path: '/api/marks',
    summary: 'Marks where a test begins, for the dashboard and reports',
    body: markBody,
    returns: api.mark,
    answer: ({ live, body }) => live.inspect((simulation) => journalOf(simulation).mark(body.label)),
  }),
  route({
    method: 'PUT',
    path: '/api/watch/{id}',
    summary: 'Chooses what an open `/api/watch` stream sends in detail',
    body: watchBody,
    returns: api.clock,
    async answer({ live, watches, params, body }) {
      watches.find(params.id ?? '').choose(body);
      return clockView(live);
    },
  }),
  notesRoute,
  route({
    method: 'GET',
    path: '/api/fault-kinds',
    summary: 'The kinds of fault, and the keys that each takes',
    returns: z.array(api.faultKind),
    answer: async () => Object.entries(FAULT_KINDS).map(([kind, about]) => ({ kind, ...about })),
  }),
  route({
    method: 'GET',
    path: '/api/faults',
    summary: 'The faults that are set',
    returns: z.array(api.fault),
    answer: ({ live }) => live.inspect(({ faults }) => faults),
  }),
  route({
    method: 'POST',
    path: '/api/faults',
    summary: 'Sets a fault',
    body: faultSchema,
    returns: api.fault,
    answer: ({ live, body }) => live.perform((simulation) => simulation.addFault(body)),
  }),
  ...(
    [
      ['/api/faults', 'Clears every fault'],
      ['/api/faults/{id}', 'Clears one fault, and answers with those that remain'],
    ] as const
  ).map(([path, summary]) =>
    route({
      method: 'DELETE',
      path,
      summary,
      returns: z.array(api.fault),
      answer: ({ live, params }) =>
        live.perform((simulation) => {
          simulation.clearFaults(params.id === undefined ? undefined : numberIn(params.id, "a fault's id"));
          return simulation.faults;
        }),
    }),
  ),
];

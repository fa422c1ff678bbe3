import * as z from 'zod';

const MAX_STEPS = 2 ** 40;

export const clockMode = z.enum(['real', 'manual', 'auto']);
export const clockSpeed = z.number().min(1e-3).max(1e6);
export const advanceMs = z.number().min(0).max(1e10);

export const clockBody = z.strictObject({
  advanceMs: advanceMs.optional().describe('Board time to run at once'),
  mode: clockMode
    .optional()
    .describe(
      'manual pauses the clock and ends any advance under way. real lets it run, and so does auto under `--clock auto`',
    ),
  speed: clockSpeed.optional().describe('Board time per unit of real time'),
});

export const inputsBody = z.record(
  z.string(),
  z.union([z.enum(['low', 'high', 'auto']), z.number()], { error: 'expected "low", "high", "auto" or a number' }),
);

export const axisBody = z.strictObject({
  jammed: z.boolean().optional().describe('Holds the carriage still'),
  push: z
    .int()
    .min(-MAX_STEPS)
    .max(MAX_STEPS)
    .optional()
    .describe('Moves the carriage by hand, by this many motor steps'),
});

export const markBody = z.strictObject({ label: z.string().min(1).max(1000).describe("The test's name") });

export const powerBody = z.strictObject({ state: z.enum(['off', 'on', 'cycle']) });

export const transcriptBody = z.strictObject({
  traffic: z
    .array(z.object({ timeMs: z.number().min(0).max(1e15), from: z.enum(['host', 'board']), bytes: z.string().min(1) }))
    .min(1)
    .describe('Traffic events of one bus, oldest first'),
});

const axisName = z.strictObject({ device: z.string(), axis: z.int().describe('Counted from 1') });

export const watchBody = z.strictObject({
  device: z.string().optional().describe('The board whose whole state and history are sent'),
  bus: z.string().optional().describe('The bus whose traffic and notes are sent. Default: all'),
  plot: z
    .strictObject({
      x: axisName,
      y: axisName,
      pen: z
        .strictObject({ device: z.string(), output: z.string() })
        .optional()
        .describe('The pen is down while this output is not 0. Default: always'),
    })
    .optional()
    .describe('The two axes whose path is sent'),
});

export const sendBody = z.strictObject({
  text: z.string().max(4096).describe('Bytes, with the escapes of transcripts'),
  lineEnd: z.boolean().optional().describe("Whether to add the boards' line end. Default: true"),
});

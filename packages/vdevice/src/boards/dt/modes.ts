/** The bits of `n`. A model that lacks a mode never looks at its bit. */
export const MODE = {
  pulseJog: 1,
  limits: 2,
  continuousJog: 4,
  correction: 8,
  overloadReport: 16,
  stepAndDirection: 32,
  followCount: 64,
  switchedDirection: 128,
  silent: 256,
  recovery: 512 | 1024,
  potentiometer: 8192,
  switch1Kills: 16_384,
  switch2Kills: 32_768,
  joystick: 65_536,
} as const;

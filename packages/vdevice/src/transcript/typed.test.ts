import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDurationMs, parseFault, readTranscript, StepWriter } from '../index.js';

const step = (line) =>
  readTranscript(`devices: [{ model: gen2 }]\n---  # steps\ncase a\n${line}`, 't.vbus').cases[0].steps[0].step;
const sent = (line) => Buffer.from(step(line).bytes).toString('latin1');

test.each([
  ['> /1Q\\r  # status', '/1Q\r'],
  ['> /1Q\\r #status', '/1Q\r'],
  ['> /1Q\\r\t# it ends with \\r', '/1Q\r'],
  ['> /1Q\\x0D # a # b', '/1Q\r'],
  ['> \\x0211A12345R\\x03#  # the checksum is #', '\x0211A12345R\x03#'],
  ['> "/1Q\\r"  # status', '/1Q\r'],
  ['> \\x0211A12345R\\x03#', '\x0211A12345R\x03#'],
  ['> #01\\r\\n#02\\r\\n', '#01\r\n#02\r\n'],
  ['> #01\\r\\n #02\\r\\n', '#01\r\n #02\r\n'],
  ['> read # a\\r', 'read # a\r'],
  ['> a \\x23 b', 'a # b'],
  ['> "a"', '"a"'],
  ['> $ ', '$ '],
])('%j sends %j', (line, bytes) => {
  expect(sent(line)).toBe(bytes);
});

test('whatever is recorded is sent again as it was', () => {
  const piece = fc.constantFrom(...' #"\'\\\r\n\t\x03ar', '  # ');
  fc.assert(
    fc.property(fc.string({ unit: piece, minLength: 1 }), (text) => {
      let line = '';
      new StepWriter((written) => {
        line = written;
      }).hostSent(0, Buffer.from(text, 'latin1'));
      expect(sent(line)).toBe(text);
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ['< #01\\r\\n  # done', { pattern: { source: '#01\\r\\n' } }],
  ['wait 20min # a long move', { durationMs: 1_200_000 }],
  ['baud 115_200', { baudRate: 115_200 }],
  ['set "x" opto1 1.65V', { device: 'x', drive: 1.65 }],
  ['set x opto1 1650 mV  # half', { drive: 1.65 }],
  ['push x 1 -200_000', { steps: -200_000 }],
  ['check x axes.0.position 0', { min: 0, max: 0 }],
  ['check x axes.0.position -1_000 .. +5', { min: -1000, max: 5 }],
  ['check x ready TRUE', { min: 1, max: 1 }],
  ['check x inputs.opto1 1.600..1.7V', { min: 1.6, max: 1.7 }],
  ['fault Clear # all', { fault: 'clear' }],
])('%j is read as meant', (line, meant) => {
  expect(step(line)).toMatchObject(meant);
});

test.each([
  ['match="AMOV"', 'AMOV'],
  ["match='AMOV 5 # 6'", 'AMOV 5 # 6'],
  ['MATCH=“AMOV 5”', 'AMOV 5'],
  ['"match=AMOV 5"', 'AMOV 5'],
  ['match=" a"', ' a'],
  [`match="'a'"`, "'a'"],
  ['match=#01', '#01'],
  ['match=a"b', 'a"b'],
  ['match="', '"'],
])('a fault with %s matches %j, in a transcript as on the command line', (setting, match) => {
  const text = `lost-reply ${setting} count=1  # once`;
  const fault = { kind: 'lost-reply', match, count: 1 };
  expect([step(`fault ${text}`).fault, parseFault(text), parseFault(['lost-reply', setting, 'count=1'])]).toEqual([
    fault,
    fault,
    fault,
  ]);
});

test.each([
  ['> /1Q  # no line end', 'may start a comment or be a byte'],
  ['> a\\r # b\\r', 'may start a comment or be a byte'],
  ['fault noise match="AMOV count=1', 'the quote in match="AMOV is not closed'],
  ['push x 1 200.000', '"200.000" may mean 200 or 200000'],
  ['check x axes.0.physical 0..200.000', '"200.000" may mean 200 or 200000'],
  ['check x axes.0.physical 1...5', 'is not a number, or a range'],
  ['check x axes.0.physical 1..', 'is not a number, or a range'],
  ['check x axes.0.physical 1 2', 'expected "check ID PATH A..B"'],
  ['set x opto1 1,65V', 'for "1,65v" write 1.65v'],
  ['wait 1,5s', 'for "1,5s" write 1.5s'],
  ['wait -1s', 'is not a duration'],
  ['wait 1min 30', 'is not a duration'],
])('%j is refused: %s', (line, message) => {
  expect(() => step(line)).toThrow(message);
});

test.each([
  ['500us', 0.5],
  ['1_000 ms', 1000],
  ['1e3ms', 1000],
  ['2 Seconds', 2000],
  ['20MIN', 1_200_000],
  ['1h 30min', 5_400_000],
])('%s is %d ms', (text, durationMs) => {
  expect(parseDurationMs(text)).toBe(durationMs);
});

test('a misspelt first "case" is named as that', () => {
  expect(() => readTranscript('devices: [{ model: gen2 }]\n---\ncsae a', 't.vbus')).toThrow('did you mean "case"?');
});

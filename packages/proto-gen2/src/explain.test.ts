import { expect, test } from 'vitest';
import { encodeVersion, encodeVersionDate, explainCommand, explainReply, parseReply } from './index.js';

test.each([
  ['write target_2 100', 'motor 2: move to 100'],
  ['write 0x11 -5', 'motor 1: move by -5 steps'],
  ['write limit_1 0', 'motor 1: seek home'],
  ['write setup_config_1 3', 'motor 1: set setup_config_1: home is far, reverse moves go through home'],
  ['read 18', 'motor 1: read current_1 (present position)'],
  ['stopall', 'halt both motors with no ramp'],
  ['', 'an empty line'],
  ['read', 'not a command: the form is "read <register>"'],
])('the command %j is explained', (line, meaning) => {
  expect(explainCommand(line)).toBe(meaning);
});

test.each([
  ['read status_1\r\n16384\r\n', 'status_1: idle, motor am1524'],
  [`read status_2\r\n${0x3102}\r\n`, 'status_2: coming off home, on the home sensor, supply too low, motor am0820'],
  [`read status_2\r\n${0x0e0a}\r\n`, 'status_2: unknown state 10, on the limit sensor, LED 1 on, LED 2 on'],
  [`read 4\r\n${0x01020304}\r\n`, 'versionsw: 1.2.3.4'],
  [`read 3\r\n${0x0c1f1300}\r\n`, 'versiondate: 2019-12-31'],
  ['read 5\r\n3\r\n', 'productid_subclass: dc-encoder'],
  ['\r\n7\r\n', 'value 7'],
  ['stopall\r\n', 'ready for the next command'],
  ['x\r\nerror: no\x07\r\n', 'refused: no\\x07'],
  ['help\r\na\r\nb\r\n', '2 lines of text'],
])('the reply %j is explained', (text, meaning) => {
  expect(explainReply(parseReply(text))).toBe(meaning);
});

test('versions and dates pack from the top byte down', () => {
  expect(encodeVersion([1, 2])).toBe(0x01020000);
  expect(encodeVersionDate({ year: 2019, month: 12, day: 31 })).toBe(0x0c1f1300);
});

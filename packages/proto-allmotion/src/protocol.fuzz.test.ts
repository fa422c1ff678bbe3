import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CommandFramer } from './command-framer.js';
import { explainCommandEvent, explainString } from './explain.js';
import { encodeCommand, encodeReply } from './frame.js';
import { parseString } from './grammar.js';
import { ALLMOTION_MODELS } from './models.js';
import { ReplyFramer } from './reply-framer.js';

const dialect = fc.constantFrom(...Object.values(ALLMOTION_MODELS));
const likelyByte = fc.constantFrom(...Buffer.from('/\x02\x03\r\n\b 01?aAR,-'));
const noise = fc
  .array(fc.oneof(likelyByte, fc.nat(255)), { maxLength: 600, size: 'max' })
  .map((a) => Uint8Array.from(a));
const text = fc.stringMatching(/^[!-.0-~]{0,60}$/);
const frame = fc.oneof(
  fc.record({ framing: fc.constant('dt'), address: fc.constantFrom(...'1@_a'), text }),
  fc.record({
    framing: fc.constant('oem'),
    address: fc.constant('1'),
    text,
    sequence: fc.nat(7),
    repeat: fc.boolean(),
  }),
);
const reply = fc.record({ framing: fc.constantFrom('dt', 'oem'), status: fc.nat(255), data: text });

test.each([CommandFramer, ReplyFramer])('%o finds the same things wherever the bytes are split', (Framer) => {
  fc.assert(
    fc.property(noise, fc.nat(), (bytes, where) => {
      const cut = where % (bytes.length + 1);
      const framer = new Framer();
      const events = [...framer.push(bytes.subarray(0, cut)), ...framer.push(bytes.subarray(cut))];
      expect(events).toEqual(new Framer().push(bytes));
    }),
  );
});

test('any command comes through after any noise and a CR', () => {
  fc.assert(
    fc.property(noise, frame, (bytes, sent) => {
      const framer = new CommandFramer();
      framer.push(Uint8Array.of(...bytes, 0x0d));
      expect(framer.push(encodeCommand(sent)).at(-1)).toEqual({ kind: 'command', frame: sent, excess: 0 });
    }),
  );
});

test('any reply comes through after any noise and a line end', () => {
  fc.assert(
    fc.property(noise, reply, (bytes, sent) => {
      const framer = new ReplyFramer('\r\n');
      framer.push(Uint8Array.of(...bytes, 0x0d, 0x0a));
      expect(framer.push(encodeReply(sent))).toEqual([{ kind: 'reply', reply: sent }]);
    }),
  );
});

test('whatever is heard has an explanation of one printable line', () => {
  fc.assert(
    fc.property(dialect, noise, (model, bytes) => {
      const lines = new CommandFramer().push(bytes).map((event) => explainCommandEvent(model, event));
      for (const line of [...lines, explainString(model, String.fromCharCode(...bytes))])
        expect(line).toMatch(/^[ -~]+$/);
    }),
  );
});

test('any run of commands from a table parses back into those commands', () => {
  const program = dialect.chain((model) => {
    const names = Object.keys(model.commands).filter((name) => !model.commands[name].immediate && !/^[Rg]$/.test(name));
    return fc.tuple(fc.constant(model), fc.array(fc.tuple(fc.constantFrom(...names), fc.integer())));
  });
  fc.assert(
    fc.property(program, ([model, commands]) => {
      const parsed = parseString(model, `${commands.flat().join('')}R`);
      expect(parsed.commands.map(({ name, value }) => [name, value])).toEqual(commands);
    }),
  );
});

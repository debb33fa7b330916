import test from 'ava';
import fc from 'fast-check';
import { parseInterface } from '../../dist/dataplane/io/links.js';
import { message, parseMessages, struct } from '../../dist/dataplane/io/netlink.js';

const RTM_NEWLINK = 16;

test('any bytes from netlink parse to at most the one interface that they frame', (t) => {
  const property = fc.property(fc.uint8Array({ maxLength: 80, size: 'max' }), (rest) => {
    const header = Buffer.concat([struct([4, 17 + rest.length], [2, RTM_NEWLINK])], 17);
    const messages = parseMessages(Buffer.concat([header, rest.map((byte) => byte & 15)]));
    t.is(messages.filter(parseInterface).length, rest.length >= 15 ? 1 : 0);
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

test('a link has its carrier only while it waits for nothing else', (t) => {
  const [LOWER_UP, DORMANT] = [0x10000, 0x20000];
  const STATES = ['unknown', 'absent', 'down', 'lower-down', 'testing', 'dormant', 'up'];
  const carrier = (flags, state, mode = 0) =>
    parseInterface(
      message(RTM_NEWLINK, 0, struct([4, 0], [4, 2], [4, flags], [4, 0]), [
        [16, Buffer.of(STATES.indexOf(state))],
        [17, Buffer.of(mode)],
      ]),
    ).carrier;
  t.deepEqual(
    STATES.filter((state) => !carrier(LOWER_UP, state)),
    ['testing', 'dormant'],
  );
  t.deepEqual(
    STATES.filter((state) => carrier(LOWER_UP, state, 1)),
    ['unknown', 'up'],
  );
  t.false(carrier(0, 'up'));
  t.false(carrier(LOWER_UP | DORMANT, 'up'));
});

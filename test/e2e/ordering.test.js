import test from 'ava';
import { runController } from 'treeswitch';
import { NETWORK } from '../support/netns.js';
import { frameOf } from '../support/tap.js';
import { ADDON, needing } from '../support/tools.js';
import { hostsOnSwitch } from './networks.js';

const bpdu = (payload) => frameOf({ from: '02:00:00:00:00:aa', to: '01:80:c2:00:00:00', payload });
const [PROPOSAL, AGREEMENT] = ['proposal', 'agreement'].map(bpdu);
const state = (port, state) => ({ type: 'state', port, state });
const AGREE = [state(1, 'blocking'), { type: 'send', port: 3, frame: AGREEMENT }];
const ANSWERS = { snapshot: [state(1, 'forwarding'), state(3, 'forwarding')], frame: AGREE };

const agreeing = {
  name: 'agreeing',
  create: () => ({
    handle: ({ type }) => ({ commands: ANSWERS[type] ?? [] }),
    foresee: () => ({ forecasts: [{ port: 2, frame: PROPOSAL, commands: AGREE }] }),
  }),
};

needing(
  test,
  ADDON,
  ...NETWORK,
)('no frame from a port follows the BPDU that says it is blocked', async (t) => {
  const { net, a, b, c } = await hostsOnSwitch(t, 'a', 'b', 'c');
  const dataplane = net.dataplane('s', '1\npa 1\npb 1\npc 1\n');
  const stopping = new AbortController();
  t.teardown(() => stopping.abort());
  void runController({ target: net.target('s'), protocol: agreeing, signal: stopping.signal });
  const [atA, atB] = await Promise.all([net.tap('s', 'pa'), net.tap('s', 'pb')]);
  await net.until('s', 'its reflex', (status) => status.reflexesArmed === 1);

  // Both wait for the dataplane, which then takes them in one batch, in the order that they came.
  dataplane.kill('SIGSTOP');
  const mark = a.probe();
  await atA.receives(mark);
  b.send(PROPOSAL);
  await atB.receives('proposal');
  dataplane.kill('SIGCONT');

  const expected = await Promise.all([c.receives(mark), c.receives('agreement')]);
  t.deepEqual(c.frames, expected);
});

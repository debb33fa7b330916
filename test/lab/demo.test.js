import test from 'ava';
import { treeswitch } from '../support/processes.js';
import { needing } from '../support/tools.js';
import { LAB } from './support.js';

const real = needing(test, ...LAB);

real('the demo shows the tree, the three pairs that can ping, and the recovery', async (t) => {
  const { status, stdout, stderr } = await treeswitch(['demo']);
  t.is(status, 0, stderr);
  const [before, after] = stdout.split('4. The link rr-0-1 is cut');
  t.regex(before, /^switch1 .* is the root$/m);
  t.regex(before, /rr-0-2 +switch0:rr-0-2 +trunk +19 +alternate +blocking/);
  t.regex(before, /different Poli extensions \(0 and 2\): host0-host3 host0-host5 host2-host3 host2-host5/);
  t.regex(after, /^switch0 .* reaches the root switch1 through rr-0-2 at cost 38$/m);
  t.regex(after, /switch2 +rr-0-2 +Poli tag, VLAN 1, extension 0 +rr-1-2/);
  for (const part of [before, after]) {
    const marks = part.match(/^ {2}host\d( +[+.]){5}$/gm).map((row) => row.slice(7).replaceAll(' ', ''));
    t.deepEqual(marks, ['.+...', '...+.', '+....', '....+', '.+...', '...+.']);
  }
});

real('the demo fails when nothing breaks the loop', async (t) => {
  const { status, stderr } = await treeswitch(['demo', '--protocol', 'none']);
  t.is(status, 1);
  t.regex(stderr, /wrong result: the forwarding ports form a loop/);
});

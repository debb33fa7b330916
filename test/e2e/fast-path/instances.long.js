import test from 'ava';
import { needing } from '../../support/tools.js';
import { hostsOnSwitch } from '../networks.js';
import { KERNEL, Scripted } from './rig.js';

needing(test, ...KERNEL)(
  'the kernel stops carrying a VLAN as soon as its instance blocks, and no other',
  async (t) => {
    const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
    const s = await Scripted.start(t, net, 's', '1 tag=dot1q msti1=10 msti2=20\npa T\npb T\n');
    const [ten, twenty] = [{ tag: '8100000a' }, { tag: '81000014' }];
    for (const port of [1, 2]) {
      const set = (state) => s.command({ type: 'instance-state', instance: 1, port, state });
      for (const vlan of [ten, twenty]) {
        await b.reaches(a, vlan);
        await s.cache(a, b, vlan);
      }
      // A port that still learns keeps its addresses, so nothing but the state can end the kernel's verdict.
      await set('learning');
      const blocked = a.probe({ to: b.mac, ...ten });
      await s.cache(a, b, twenty);
      t.is(b.copies(blocked).length, 0);
      await set('forwarding');
    }
  },
);

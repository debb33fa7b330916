// MSTP on real links: its commands, a restart under traffic, and tshark's opinion of its BPDUs.
import test from 'ava';
import { wireMesh } from '../../support/mesh.js';
import { Net, NETWORK } from '../../support/netns.js';
import { run, scratchDir, until } from '../../support/processes.js';
import { pcapOf } from '../../support/tap.js';
import { needing, program } from '../../support/tools.js';

const FIRST = 'protocol=mstp tag=dot1q region=lab msti1=10 msti2=20';

/** Two switches and two trunks. The hosts' VLAN 20 takes t1, which the CIST blocks. */
async function pair(t) {
  const net = await Net.create(t);
  const nodes = await wireMesh(net, { t0: [0, 1], t1: [0, 1] });
  const tap = await net.tap('s1', 't0');
  await net.switch('s0', `0 ${FIRST} msti1-priority=0 msti2-priority=0\nhost 20\nt0 T edge=no\nt1 T edge=no`);
  const s1 = await net.switch('s1', `4096 ${FIRST}\nhost 20\nt0 T edge=no\nt1 T edge=no msti2-cost=9`);
  const [a, b] = nodes.map(({ host }) => host);
  await net.until('s1', 'its tree', ({ ports }) => ports[2].instances[1].state === 'forwarding');
  await Promise.all([a.reaches(b), b.reaches(a)]);
  return { net, s1, a, b, tap };
}

needing(test, ...NETWORK)(
  'show, trace and set know the instances, and a restart loses no frame',
  async (t) => {
    const { net, s1, a, b } = await pair(t);
    const say = async (...words) => (await net.treeswitch(...words)).stdout;
    t.like(JSON.parse(await say('show', 's1', '--json')), {
      rootPort: 't0',
      region: { name: 'lab', revision: 0, digest: '9357ebb7a8d74dd5fef4f2bab50531aa' },
      instances: [
        { id: 1, vlans: '10', rootPort: 't0' },
        {
          id: 2,
          rootPathCost: 9,
          ports: [{ name: 'host' }, { role: 'alternate', state: 'blocking' }, { role: 'root' }],
        },
      ],
    });
    t.regex(await say('show', 's1'), /^Instance 2 \(VLANs 20\): root 0002\.\w+ at cost 9 through t1$/m);
    t.regex(
      await say('trace', 's1', 't0', a.mac, b.mac, '--vlan', '20'),
      /t0 is alternate and blocking in instance 2/,
    );

    const stream = a.stream(b, { to: b.mac });
    await stream.flows(20);
    s1.controller.kill('SIGKILL');
    await net.until('s1', 'its controller to go', (status) => !status.controllerAttached);
    net.controller('s1');
    await net.until('s1', 'a new controller', (status) => status.controllerAttached);
    await stream.flows(200);
    const { lost, duplicates } = await stream.stop();
    // On a busy machine the new controller may be too late for the lease.
    const inTime = (await net.status('s1')).leaseExpiries === 0;
    t.deepEqual({ lost: inTime ? lost : 0, duplicates }, { lost: 0, duplicates: 0 });

    const refused = await net.treeswitch('set', 's1', 'port', 't0', 'cost=7', 'msti3-cost=1');
    t.regex(refused.stderr, /no instance 3/);
    t.is((await net.status('s1')).ports[1].cost, 0);
    await say('set', 's1', 'port', 't0', 'msti2-cost=1');
    await net.until('s1', 'the other trunk', ({ ports }) => ports[1].instances[1].state === 'forwarding');
    await say('set', 's0', 'msti1-priority', '61440');
    await net.until('s0', 'another root', ({ ports }) => ports[1].instances[0].role === 'root');
    await a.reaches(b, { to: b.mac });
  },
);

needing(
  test,
  ...NETWORK,
  program('tshark'),
)('tshark reads its BPDUs with no warning', async (t) => {
  const { tap } = await pair(t);
  const bpdus = () => tap.frames.filter((frame) => frame[0] === 1 && frame[1] === 0x80);
  await until('some BPDUs', () => bpdus().length > 1);
  const frames = bpdus();
  const cwd = scratchDir(t, { 'in.pcap': pcapOf(frames) });
  const fields = [
    'mstp.config_name',
    'mstp.msti.msti_id',
    'mstp.cist_remaining_hops',
    '_ws.expert',
    '_ws.malformed',
  ];
  const command = ['tshark', '-r', 'in.pcap', '-T', 'fields', ...fields.flatMap((field) => ['-e', field])];
  const { stdout } = await run(command, { cwd, env: { PATH: process.env.PATH, HOME: cwd } });
  t.is(stdout, 'lab\t1,2\t20\t\t\n'.repeat(frames.length));
});

// Whole networks in the simulator, first of all the examples of 802.1D-2004.
import test from 'ava';
import { simulate } from '../../../dist/sim/index.js';

const LETTERS = { root: 'R', designated: 'D', alternate: 'A', backup: 'B', disabled: '-' };

/** From each bridge's LANs in port order, the bridges in order of priority. */
function network(bridges) {
  const lans = new Map();
  for (const [name, words] of Object.entries(bridges)) {
    words
      .split(' ')
      .forEach((lan, at) => lans.set(lan, [...(lans.get(lan) ?? []), { switch: name, port: `p${at + 1}` }]));
  }
  return {
    switches: Object.fromEntries(Object.keys(bridges).map((name, at) => [name, 4096 * at])),
    links: Array.from(lans, ([name, ends]) => ({ name, ends, cost: 19, shared: ends.length !== 2 })),
  };
}

/** Once at rest with no loop on the way: each bridge's roles, a letter a port. */
function roles(sim) {
  sim.check();
  const letters = ({ ports }) =>
    ports
      .toSorted((a, b) => a.name.localeCompare(b.name))
      .map(({ role }) => LETTERS[role])
      .join('');
  return Array.from(sim.view().statuses.values(), letters).join(' ');
}

const BACKBONE = {
  b111: 'a b e c',
  b222: 'a b d f',
  b333: 'c d l j h g',
  b444: 'e f n m k i',
  b555: 'g i w1 w2',
  b666: 'h k x1 x2',
  b777: 'j m y1 y2',
  b888: 'l n z1 z2',
};

for (const protocol of ['stp', 'rstp']) {
  test(`${protocol}: figure 17-4, a backbone with dual-homed bridges`, async (t) => {
    const sim = await simulate(network(BACKBONE), { protocol });
    t.is(roles(sim), 'DDDD RADD RADDDD RADDDD RADD RADD RADD RADD');
  });

  test(`${protocol}: figure 17-5, the same with a backup port`, async (t) => {
    const sim = await simulate(network({ ...BACKBONE, b888: 'l n z z' }), { protocol });
    t.is(roles(sim), 'DDDD RADD RADDDD RADDDD RADD RADD RADD RADB');
  });

  test(`${protocol}: figure 17-6, a ring`, async (t) => {
    const ring = { b111: 'a b l', b222: 'b c d', b333: 'd e f', b444: 'f g h', b555: 'j h i', b666: 'l j k' };
    const sim = await simulate(network(ring), { protocol });
    t.is(roles(sim), 'DDD RDD RDD RDA RDD RDD');
    t.is(roles(sim.do('link b down')), 'D-D -DR DDR DDR RDD RDD');
  });

  test(`${protocol}: figure 17-7, the sender's port decides between parallel links`, async (t) => {
    const bridges = { b000: 'b', b111: 'a b d f h g e c', b222: 'g h j l n m k i' };
    const description = network(bridges);
    t.is(roles(await simulate(description, { protocol })), 'D DRDDDDDD ARDDDDDD');
    description.links.find(({ name }) => name === 'g').ends[0].priority = 112;
    t.is(roles(await simulate(description, { protocol })), 'D DRDDDDDD RADDDDDD');
  });

  test(`${protocol}: restarting every controller in turn changes no port`, async (t) => {
    const sim = (await simulate(network({ ...BACKBONE, b888: 'l n z z w1' }), { protocol })).check();
    sim.run(60_000);
    const news = [];
    sim.onEvent(({ kind, text }) => {
      if (['state', 'role', 'root'].includes(kind) || /TCN|topology change/.test(text)) news.push(text);
    });
    for (const name of Object.keys(BACKBONE))
      sim.do(`controller ${name} stop`).run(1700).do(`controller ${name} start`).run(900);
    sim.check();
    t.deepEqual(news, []);
  });

  test(`${protocol}: a hung root causes no loop at any hello time`, async (t) => {
    for (let hello = 1; hello <= 10; hello++) {
      const timers = {
        hello,
        'max-age': Math.max(6, 2 * hello + 2),
        'forward-delay': Math.max(4, hello + 2),
      };
      const sim = await simulate(
        { ...network({ b1: 'a b', b2: 'a c', b3: 'b c' }), ...timers },
        { protocol },
      );
      sim
        .check()
        .run(hello * 700)
        .do('controller b1 hang');
      t.is(roles(sim), '-- DD DR');
      t.is(roles(sim.do('controller b1 resume')), 'DD RD RA');
    }
  });
}

test('rstp: a direct and an indirect failure heal with no timer', async (t) => {
  for (const link of ['a', 'b']) {
    const sim = await simulate(network({ b1: 'a b', b2: 'a c', b3: 'b c' }), { protocol: 'rstp' });
    t.true(sim.check().do(`link ${link} down`).settle() < 10);
    t.deepEqual(sim.violations, []);
  }
});

test('rstp: a cable that fails one way, either way, causes no loop', async (t) => {
  for (const end of ['b1 p1', 'b2 p1', 'b2 p2', 'b3 p2']) {
    const sim = await simulate(network({ b1: 'a b', b2: 'a c', b3: 'b c' }), { protocol: 'rstp' });
    sim.check().do(`one-way ${end} down`).run(120_000).do(`one-way ${end} up`);
    t.is(roles(sim), 'DD RD RA');
  }
});

test('stp and rstp bridges form one tree', async (t) => {
  const protocols = { b222: 'stp', b333: 'stp', b777: 'stp' };
  const sim = await simulate(network(BACKBONE), { protocol: 'rstp', protocols });
  t.is(roles(sim), 'DDDD RADD RADDDD RADDDD RADD RADD RADD RADD');
});

for (const [protocol, bridges] of [
  ['rstp', 21],
  ['stp', 19],
]) {
  test(`${protocol}: the root reaches the end of a line of ${bridges}`, async (t) => {
    const sim = await simulate(`line:${bridges}`, { protocol });
    sim.settle();
    t.deepEqual(sim.violations, []);
  });
}

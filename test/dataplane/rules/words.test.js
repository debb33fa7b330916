import test from 'ava';
import { formatConfig } from '../../../dist/dataplane/config/format.js';
import { parseConfig } from '../../../dist/dataplane/config/parse.js';
import { parseRuleLine } from '../../../dist/dataplane/config/rule-line.js';

test('a file gives its rules anywhere after the first line, and is written back to the same', (t) => {
  const config = parseConfig(
    `1
     Rule all priority=0 in=a vlan=3 src=02-00-00-00-00-0A dst=ff:ff:ff:ff:ff:ff type=IPv4 ip-src=10.0.0.0/8 \
       ip-dst = 10.0.0.1 proto=udp src-port=0 dst-port=53 idle=0.5 ttl=60 ACTION=Spread:a+rule # and a comment
     a T
     rule 3 cost=4
     rule 7 ip-dst=fd00::/8 proto=icmp action=mirror:rule`,
    'f',
  );
  t.deepEqual(
    config.ports.map(({ name }) => name),
    ['a', 'rule'],
  );
  t.like(config.rules, [
    {
      priority: 0,
      match: { src: '02:00:00:00:00:0a', type: 0x800, srcPort: 0 },
      ports: ['a', 'rule'],
      idleMs: 500,
    },
    { name: '7', match: { proto: 58 }, action: 'mirror' },
  ]);
  t.deepEqual(parseConfig(formatConfig(config), 'f'), config);
});

test('a bad rule is refused with its cause', (t) => {
  for (const [line, message] of [
    ['action=drop', /starts with its name/],
    ['r dst-port=23', /has no action/],
    ['r dport=23 action=drop', /unknown key "dport" for a rule. Use priority, in/],
    ['r priority=65536 action=drop', /65536 is no valid priority/],
    ['r dst-port=70000 action=drop', /70000 is no valid dst-port/],
    ['r dst-port=telnet action=drop', /"telnet" is no valid dst-port/],
    ['r ip-src=10.0.0.0/33 action=drop', /no valid ip-src/],
    ['r src=02:00 action=drop', /no valid src/],
    ['r type=0x8100 action=drop', /Match a tag by its vlan/],
    ['r ip-src=10.0.0.1 ip-dst=::1 action=drop', /not of one family/],
    ['r type=arp proto=tcp action=drop', /only ipv4 and ipv6/],
    ['r proto=icmp dst-port=1 action=drop', /only tcp, udp and sctp/],
    ['r ttl=-1 action=drop', /no valid ttl/],
    ['r action=output', /output takes one port/],
    ['r action=drop:a', /drop takes no port/],
    ['r action=spread:a+a', /names a port twice/],
  ])
    t.throws(() => parseRuleLine(line), { message }, line);
  for (const [lines, message] of [
    ['rule r action=output:b', /^f:3: rule r names "b", which is no port/],
    ['rule r action=drop\nrule r action=normal', /^f:4: rule r is on line 3 already/],
    ['rule r proto=tcp', /^f:3: rule "r" has no action/],
  ])
    t.throws(() => parseConfig(`1\na 1\n${lines}`, 'f'), { message });
});

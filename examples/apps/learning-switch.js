// A reactive learning switch. The first frame of a conversation comes here, and leaves a rule for the rest.
//   treeswitch mn --topo tree,2 --switch treeswitch,protocol=examples/apps/learning-switch.js
import { onTree } from 'treeswitch';
import { decodePacket, isGroupMac } from 'treeswitch/wire';

const ASK = { name: 'ask', priority: 0, match: {}, action: 'controller' };
/** A host that makes up addresses must fill neither our memory nor the switch's table. */
const LIMIT = 10_000;

function create() {
  const ports = new Map(); // where each host is, by VLAN and address
  const rules = new Set(); // the names of the conversations' rules

  function forget() {
    const commands = [...rules].map((name) => ({ type: 'remove-rule', name }));
    ports.clear();
    rules.clear();
    return commands;
  }

  function learn({ port, vlan, frame }) {
    const { src, dst } = decodePacket(frame);
    const moved = (ports.get(`${vlan}/${src}`) ?? port) !== port;
    const commands = moved || ports.size + rules.size >= LIMIT ? forget() : [];
    if (!isGroupMac(src)) ports.set(`${vlan}/${src}`, port);
    const out = ports.get(`${vlan}/${dst}`);
    if (out) {
      const name = `${vlan}/${src}>${dst}`;
      const match = { in: port, vlan, src, dst };
      rules.add(name);
      commands.push({
        type: 'add-rule',
        rule: { name, match, action: 'output', ports: [out], idleMs: 60_000 },
      });
    }
    // With no `out`, the frame goes the normal way: it is flooded along the tree.
    return [...commands, { type: 'packet-out', frame, vlan, in: port, out }];
  }

  return {
    handle(event) {
      if (event.type === 'packet') return learn(event);
      if (event.type === 'topology-change') return forget();
      if (event.type === 'expired') for (const name of event.names) rules.delete(name);
      if (event.type !== 'snapshot') return [];
      // After a restart, we could not tell when the last controller's rules go stale.
      for (const { name } of event.snapshot.rules) rules.add(name);
      return [...forget(), { type: 'add-rule', rule: ASK }];
    },
  };
}

export default await onTree('rstp', { name: 'learning-switch', create });

import { Command } from 'commander';
import { checkedNumber } from '../../dataplane/config/config.js';
import { checkInstance } from '../../dataplane/config/region.js';
import { formOfKey, instanceOfKey } from '../../dataplane/config/words.js';
import { quote } from '../../base/text-file.js';
import { withClient } from '../../rpc/client.js';
import { TreeswitchError } from '../../base/error.js';
import type { Change, PortChange } from '../../proto/model.js';
import { targetOf, type TargetOptions, withTargetOptions } from '../options.js';

const FORMS = `
  priority <0-65535>
  port <port> [up|down] [cost=<1-200000000>] [priority=<0-240>]
  msti<N>-priority <0-61440>
  port <port> [msti<N>-cost=<1-200000000>] [msti<N>-priority=<0-240>]
  add-port <a line of the switch file>
  remove-port <port>
  add-rule <name> [priority=<0-65535>] [<match>...] [idle=<s>] [ttl=<s>] action=<action>
  remove-rule <name>`;
const RULE_HELP = `

Matches:
  in=<port> vlan=<n> src=<address> dst=<address> type=arp|ipv4|ipv6|<n>
  ip-src=<prefix> ip-dst=<prefix> proto=tcp|udp|icmp|<n> src-port=<n> dst-port=<n>

Actions:
  drop normal controller output:<port> mirror:<port> spread:<port>+<port>...`;

function parseChanges(words: readonly string[]): Change[] {
  // `cost=4` and `cost 4` say the same.
  const [what, subject, ...rest] = words[0]?.startsWith('add-')
    ? words
    : words.flatMap((word) => word.split(/(?<=^(?:msti\d+-)?(?:cost|priority))=/));
  if (subject !== undefined) {
    if (what === 'priority' && rest.length === 0)
      return [{ type: 'priority', priority: checkedNumber('bridge priority', subject) }];
    if (formOfKey(what!) === 'msti<N>-priority' && rest.length === 0)
      return [
        {
          type: 'instance',
          instance: instanceOfKey(what!),
          priority: checkedNumber('instance priority', subject),
        },
      ];
    if (what === 'port' && rest.length > 0) return parsePortChanges(subject, rest);
    if (what === 'add-port' || what === 'add-rule')
      return [{ type: what, line: [subject, ...rest].join(' ') }];
    if ((what === 'remove-port' || what === 'remove-rule') && rest.length === 0)
      return [{ type: what, name: subject }];
  }
  throw new TreeswitchError(`${quote(words.join(' '))} is no change. Write one of:${FORMS}`);
}

function parsePortChanges(name: string, words: string[]): Change[] {
  const byInstance = new Map<number, Omit<PortChange, 'name'>>();
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const instance = instanceOfKey(word);
    const set = (change: Omit<PortChange, 'name'>): unknown =>
      byInstance.set(instance, { ...byInstance.get(instance), ...change });
    const key = word.replace(/^msti\d+-/, '');
    if (word === 'up' || word === 'down') set({ enabled: word === 'up' });
    else if (key === 'cost') set({ cost: checkedNumber('cost', words.shift() ?? '') });
    else if (key === 'priority') set({ priority: checkedNumber('port priority', words.shift() ?? '') });
    else
      throw new TreeswitchError(
        `${quote(word)} is no setting of a port. Use up, down, cost=N or priority=N, or the last two after msti<N>-`,
      );
  }
  return Array.from(byInstance, ([instance, change]) =>
    instance === 0
      ? { type: 'port', name, ...change }
      : { type: 'instance', instance, port: name, ...change },
  );
}

export default withTargetOptions(new Command('set'))
  .description("change a running switch's priority, ports or rules")
  .argument('<change...>', 'see below')
  .addHelpText('after', `\nChanges:${FORMS}${RULE_HELP}`)
  .action(async (name: string, words: string[], options: TargetOptions) => {
    const changes = parseChanges(words);
    await withClient(await targetOf(name, options), async (client) => {
      // Each is a call of its own, so an unknown instance must be found before the first is made.
      const instances = changes.flatMap((change) => (change.type === 'instance' ? change.instance : []));
      const region = instances.length > 0 ? (await client.status()).bridge.region : undefined;
      for (const instance of instances) checkInstance(region, instance);
      for (const change of changes) await client.configure(change);
    });
  });

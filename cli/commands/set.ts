import { Command } from 'commander';
import { checkedNumber } from '../../dataplane/config/config.js';
import { quote } from '../../base/text-file.js';
import { withClient } from '../../rpc/client.js';
import { TreeswitchError } from '../../base/error.js';
import type { Change, PortChange } from '../../proto/model.js';
import { targetOf, type TargetOptions, withTargetOptions } from '../options.js';

const FORMS = `
  priority <0-65535>
  port <port> [up|down] [cost=<1-200000000>] [priority=<0-240>]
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

function parseChange(words: readonly string[]): Change {
  // `cost=4` and `cost 4` say the same.
  const [what, subject, ...rest] = words[0]?.startsWith('add-')
    ? words
    : words.flatMap((word) => word.split(/(?<=^cost|^priority)=/));
  if (subject !== undefined) {
    if (what === 'priority' && rest.length === 0)
      return { type: 'priority', priority: checkedNumber('bridge priority', subject) };
    if (what === 'port' && rest.length > 0) return { type: 'port', ...parsePortChange(subject, rest) };
    if (what === 'add-port' || what === 'add-rule') return { type: what, line: [subject, ...rest].join(' ') };
    if ((what === 'remove-port' || what === 'remove-rule') && rest.length === 0)
      return { type: what, name: subject };
  }
  throw new TreeswitchError(`${quote(words.join(' '))} is no change. Write one of:${FORMS}`);
}

function parsePortChange(name: string, words: string[]): PortChange {
  let change: PortChange = { name };
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === 'up' || word === 'down') change = { ...change, enabled: word === 'up' };
    else if (word === 'cost') change = { ...change, cost: checkedNumber('cost', words.shift() ?? '') };
    else if (word === 'priority')
      change = { ...change, priority: checkedNumber('port priority', words.shift() ?? '') };
    else
      throw new TreeswitchError(`${quote(word)} is no setting of a port. Use up, down, cost=N or priority=N`);
  }
  return change;
}

export default withTargetOptions(new Command('set'))
  .description("change a running switch's priority, ports or rules")
  .argument('<change...>', 'see below')
  .addHelpText('after', `\nChanges:${FORMS}${RULE_HELP}`)
  .action(async (name: string, words: string[], options: TargetOptions) => {
    const change = parseChange(words);
    await withClient(await targetOf(name, options), (client) => client.configure(change));
  });

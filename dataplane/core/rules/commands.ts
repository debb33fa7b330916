// What the operator, and a controller's batches, ask of the rules.
import { TreeswitchError } from '../../../base/error.js';
import { quote } from '../../../base/text-file.js';
import type { Batch, PacketOut, RuleCommand } from '../../../proto/model.js';
import { MAX_RULES, portsOf, type Rule } from '../../../proto/rules.js';
import { carriesVlan } from '../../config/config.js';
import type { SwitchPort } from '../switch-port.js';
import type { SwitchState } from '../switch-state.js';
import type { RuleTable } from './rule-table.js';

export function addOperatorRule(core: SwitchState, named: Rule<string>): void {
  const { rules, bridge } = core;
  const rule = core.numbered(named);
  if (rules.size >= MAX_RULES && !rules.of('operator').has(rule.name)) {
    const message = `${bridge.name} has ${MAX_RULES} rules, and no more fit. Remove one first`;
    throw new TreeswitchError(message, 'resource-exhausted');
  }
  rules.add(rule, 'operator', core.nowMs);
}

export function removeOperatorRule({ rules, bridge }: SwitchState, name: string): void {
  if (rules.remove(name, 'operator')) return;
  throw rules.of('controller').has(name)
    ? new TreeswitchError(
        `rule ${name} is the controller's, which alone can remove it. Override it with a rule of higher priority`,
        'failed-precondition',
      )
    : new TreeswitchError(`${bridge.name} has no rule ${quote(name)}. \`show\` lists its rules`, 'not-found');
}

/** A port's number is used again, so the operator's rule would come to mean another port. */
export function checkUnused(rules: RuleTable, { number, config }: SwitchPort): void {
  for (const { rule } of rules.of('operator').values()) {
    if (!portsOf(rule).includes(number)) continue;
    throw new TreeswitchError(
      `rule ${rule.name} uses ${config.name}. Remove the rule first`,
      'failed-precondition',
    );
  }
}

/** Throws if a valid batch would leave too many rules. `fresh` says that the controller's rules go first. */
export function checkRoom(rules: RuleTable, { number, commands }: Batch, fresh: boolean): void {
  if (rules.size + commands.length <= MAX_RULES) return;
  const had = rules.of('controller');
  const has = new Map<string, boolean>();
  let size = fresh ? rules.size - had.size : rules.size;
  for (const command of commands) {
    if (command.type !== 'add-rule' && command.type !== 'remove-rule') continue;
    const [name, adds] = command.type === 'add-rule' ? [command.rule.name, true] : [command.name, false];
    size += Number(adds) - Number(has.get(name) ?? (!fresh && had.has(name)));
    has.set(name, adds);
  }
  if (size > MAX_RULES)
    throw new TreeswitchError(`batch ${number} refused: it leaves ${size} rules; at most ${MAX_RULES} fit`);
}

/** Carries out a valid command from a controller that had seen events up to `eventSequence`. */
export function executeRuleCommand(core: SwitchState, command: RuleCommand, eventSequence: number): void {
  if (command.type === 'add-rule') core.rules.add(command.rule, 'controller', core.nowMs);
  else if (command.type === 'remove-rule') core.rules.remove(command.name, 'controller');
  else sendPacket(core, command, eventSequence);
}

function sendPacket(core: SwitchState, packet: PacketOut, eventSequence: number): void {
  const [ingress, egress] = [core.port(packet.in ?? 0), core.port(packet.out ?? 0)];
  const isStale = (port: SwitchPort | undefined): boolean => !port?.up || port.linkSequence > eventSequence;
  if ((packet.in && isStale(ingress)) || (packet.out && isStale(egress))) return;
  const verdict = core.forwarder.decidePacketOut(packet.frame, packet.vlan, ingress, egress);
  if (!egress && carriesVlan(ingress!.config, packet.vlan)) core.learn(ingress!, verdict, packet.frame, 0);
  if (verdict.dropReason) (ingress ?? egress)!.countDrop(verdict.dropReason);
  core.sendCopies(verdict, packet.frame);
}

/** Removes the controller's rules that cannot outlive the lease: those that name a non-edge port. */
export function removeLeasedRules(core: SwitchState): void {
  const isLeased = (port: number | undefined): boolean => port !== undefined && !core.port(port)?.edge;
  core.rules.removeAll(
    ({ match, ports }) => isLeased(match.in) || (ports?.some(isLeased) ?? false),
    core.nowMs,
  );
}

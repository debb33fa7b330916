// Rules as readers see them, with their ports by name.
import { mapPorts, type RuleStatus } from '../../../proto/rules.js';
import { wordsOfRule } from '../../config/rule-line.js';
import type { SwitchState } from '../switch-state.js';
import type { RuleEntry } from './rule-entry.js';

/** The oldest `limit` of the rules that are there at the first step. Each is put into words when it is taken. */
export function* ruleStatusesOf(core: SwitchState, limit: number): Generator<RuleStatus> {
  if (limit === 0 || core.rules.size === 0) return;
  core.cache?.collect();
  for (const entry of core.rules.list().slice(0, limit)) yield ruleStatusOf(core, entry);
}

export function ruleStatusOf(core: SwitchState, { rule, owner, frames, bytes }: RuleEntry): RuleStatus {
  // A controller's rule may outlive its port.
  const named = mapPorts(rule, (number) => core.port(number)?.config.name ?? `#${number}`);
  return { ...wordsOfRule(named), owner, frames, bytes };
}

// Rules as readers see them, with their ports by name.
import { mapPorts, type RuleStatus } from '../../../proto/rules.js';
import { formatAction, formatMatch } from '../../config/rule-line.js';
import type { SwitchState } from '../switch-state.js';
import type { RuleEntry } from './rule-entry.js';

/** The oldest `limit` of the rules that are there at the first step. Each is put into words when it is taken. */
export function* ruleStatusesOf(core: SwitchState, limit: number): Generator<RuleStatus> {
  if (limit === 0 || core.rules.size === 0) return;
  core.cache?.collect();
  for (const entry of core.rules.list().slice(0, limit)) yield ruleStatusOf(core, entry);
}

export function ruleStatusOf(core: SwitchState, { rule, owner, frames, bytes }: RuleEntry): RuleStatus {
  const { name, priority, idleMs = 0, ttlMs = 0 } = rule;
  // A controller's rule may outlive its port.
  const named = mapPorts(rule, (number) => core.port(number)?.config.name ?? `#${number}`);
  const [match, action] = [formatMatch(named.match), formatAction(named)];
  return { name, priority: priority!, match, action, owner, frames, bytes, idleMs, ttlMs };
}

// Between the model and the generated messages: rules.
import type * as Wire from '../proto/generated/treeswitch/v1/Rule.js';
import { type Match, MATCH_KEYS, type Rule, RULE_ACTIONS, type RuleAction } from '../proto/rules.js';
import { enumCodec } from './enum-codec.js';

const ACTIONS = enumCodec<'RULE_ACTION_', RuleAction>('RULE_ACTION_', RULE_ACTIONS);

// `in` is a keyword in Python, so the contract has a longer name for it.
export function encodeRule({ match, action, ports = [], ...rest }: Rule): Wire.Rule {
  const keys = MATCH_KEYS.filter((key) => match[key] !== undefined);
  return {
    ...rest,
    match: keys.map((key) => ({ [key === 'in' ? 'inPort' : key]: match[key] })),
    action: ACTIONS.encode(action),
    ports: [...ports],
  };
}

/** Undefined if a condition is of no known kind, or repeats another's. Without it the rule would match more. */
export function decodeRule(rule: Wire.Rule__Output): Rule | undefined {
  const { name, priority, action, ports, idleMs, ttlMs } = rule;
  const match: Partial<Record<keyof Match, unknown>> = {};
  for (const condition of rule.match) {
    const { kind } = condition;
    const key = kind === 'inPort' ? 'in' : kind;
    if (!kind || key! in match) return undefined;
    match[key!] = condition[kind];
  }
  return {
    name,
    ...(priority !== undefined && { priority }),
    match: match as Match,
    action: ACTIONS.decode(action),
    ...(ports.length > 0 && { ports }),
    ...(idleMs && { idleMs }),
    ...(ttlMs && { ttlMs }),
  };
}

// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Condition as _treeswitch_v1_Condition, Condition__Output as _treeswitch_v1_Condition__Output } from '../../treeswitch/v1/Condition.js';
import type { RuleAction as _treeswitch_v1_RuleAction, RuleAction__Output as _treeswitch_v1_RuleAction__Output } from '../../treeswitch/v1/RuleAction.js';

export interface Rule {
  'name'?: (string);
  'priority'?: (number);
  'match'?: (_treeswitch_v1_Condition)[];
  'action'?: (_treeswitch_v1_RuleAction);
  'ports'?: (number)[];
  'idleMs'?: (number);
  'ttlMs'?: (number);
  'givenPriority'?: "priority";
}

export interface Rule__Output {
  'name': (string);
  'priority'?: (number);
  'match': (_treeswitch_v1_Condition__Output)[];
  'action': (_treeswitch_v1_RuleAction__Output);
  'ports': (number)[];
  'idleMs': (number);
  'ttlMs': (number);
  'givenPriority'?: "priority";
}

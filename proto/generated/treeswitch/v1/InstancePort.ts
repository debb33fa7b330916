// Original file: proto/treeswitch/v1/treeswitch.proto

import type { PortState as _treeswitch_v1_PortState, PortState__Output as _treeswitch_v1_PortState__Output } from '../../treeswitch/v1/PortState.js';
import type { PortRole as _treeswitch_v1_PortRole, PortRole__Output as _treeswitch_v1_PortRole__Output } from '../../treeswitch/v1/PortRole.js';

export interface InstancePort {
  'instance'?: (number);
  'id'?: (number);
  'cost'?: (number);
  'state'?: (_treeswitch_v1_PortState);
  'role'?: (_treeswitch_v1_PortRole);
  'reason'?: (string);
}

export interface InstancePort__Output {
  'instance': (number);
  'id': (number);
  'cost': (number);
  'state': (_treeswitch_v1_PortState__Output);
  'role': (_treeswitch_v1_PortRole__Output);
  'reason': (string);
}

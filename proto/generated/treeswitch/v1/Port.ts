// Original file: proto/treeswitch/v1/treeswitch.proto

import type { PortState as _treeswitch_v1_PortState, PortState__Output as _treeswitch_v1_PortState__Output } from '../../treeswitch/v1/PortState.js';
import type { PortRole as _treeswitch_v1_PortRole, PortRole__Output as _treeswitch_v1_PortRole__Output } from '../../treeswitch/v1/PortRole.js';
import type { InstancePort as _treeswitch_v1_InstancePort, InstancePort__Output as _treeswitch_v1_InstancePort__Output } from '../../treeswitch/v1/InstancePort.js';

export interface Port {
  'number'?: (number);
  'name'?: (string);
  'address'?: (string);
  'id'?: (number);
  'cost'?: (number);
  'up'?: (boolean);
  'adminEdge'?: (boolean);
  'autoEdge'?: (boolean);
  'bpduGuard'?: (boolean);
  'pointToPoint'?: (boolean);
  'state'?: (_treeswitch_v1_PortState);
  'edge'?: (boolean);
  'role'?: (_treeswitch_v1_PortRole);
  'reason'?: (string);
  'problem'?: (string);
  'memo'?: (string);
  'vlans'?: (string);
  'untaggedVlan'?: (number);
  'trunk'?: (boolean);
  'rulesOnly'?: (boolean);
  'instances'?: (_treeswitch_v1_InstancePort)[];
}

export interface Port__Output {
  'number': (number);
  'name': (string);
  'address': (string);
  'id': (number);
  'cost': (number);
  'up': (boolean);
  'adminEdge': (boolean);
  'autoEdge': (boolean);
  'bpduGuard': (boolean);
  'pointToPoint': (boolean);
  'state': (_treeswitch_v1_PortState__Output);
  'edge': (boolean);
  'role': (_treeswitch_v1_PortRole__Output);
  'reason': (string);
  'problem': (string);
  'memo': (string);
  'vlans': (string);
  'untaggedVlan': (number);
  'trunk': (boolean);
  'rulesOnly': (boolean);
  'instances': (_treeswitch_v1_InstancePort__Output)[];
}

// Original file: proto/treeswitch/v1/treeswitch.proto

import type { PortRole as _treeswitch_v1_PortRole, PortRole__Output as _treeswitch_v1_PortRole__Output } from '../../treeswitch/v1/PortRole.js';

export interface SetInstanceRole {
  'instance'?: (number);
  'port'?: (number);
  'role'?: (_treeswitch_v1_PortRole);
  'reason'?: (string);
}

export interface SetInstanceRole__Output {
  'instance': (number);
  'port': (number);
  'role': (_treeswitch_v1_PortRole__Output);
  'reason': (string);
}

// Original file: proto/treeswitch/v1/treeswitch.proto

import type { PortRole as _treeswitch_v1_PortRole, PortRole__Output as _treeswitch_v1_PortRole__Output } from '../../treeswitch/v1/PortRole.js';

export interface SetRole {
  'port'?: (number);
  'role'?: (_treeswitch_v1_PortRole);
  'reason'?: (string);
  'problem'?: (string);
  'memo'?: (string);
}

export interface SetRole__Output {
  'port': (number);
  'role': (_treeswitch_v1_PortRole__Output);
  'reason': (string);
  'problem': (string);
  'memo': (string);
}

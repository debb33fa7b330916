// Original file: proto/treeswitch/v1/treeswitch.proto

import type { PortState as _treeswitch_v1_PortState, PortState__Output as _treeswitch_v1_PortState__Output } from '../../treeswitch/v1/PortState.js';

export interface SetInstanceState {
  'instance'?: (number);
  'port'?: (number);
  'state'?: (_treeswitch_v1_PortState);
}

export interface SetInstanceState__Output {
  'instance': (number);
  'port': (number);
  'state': (_treeswitch_v1_PortState__Output);
}

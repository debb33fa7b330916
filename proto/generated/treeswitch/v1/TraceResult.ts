// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Egress as _treeswitch_v1_Egress, Egress__Output as _treeswitch_v1_Egress__Output } from '../../treeswitch/v1/Egress.js';

export interface TraceResult {
  'action'?: (string);
  'dropReason'?: (string);
  'explanation'?: (string);
  'vlan'?: (number);
  'egress'?: (_treeswitch_v1_Egress)[];
  'rule'?: (string);
}

export interface TraceResult__Output {
  'action': (string);
  'dropReason': (string);
  'explanation': (string);
  'vlan': (number);
  'egress': (_treeswitch_v1_Egress__Output)[];
  'rule': (string);
}

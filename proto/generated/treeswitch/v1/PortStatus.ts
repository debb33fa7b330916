// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Port as _treeswitch_v1_Port, Port__Output as _treeswitch_v1_Port__Output } from '../../treeswitch/v1/Port.js';
import type { Counters as _treeswitch_v1_Counters, Counters__Output as _treeswitch_v1_Counters__Output } from '../../treeswitch/v1/Counters.js';
import type { HeardFrame as _treeswitch_v1_HeardFrame, HeardFrame__Output as _treeswitch_v1_HeardFrame__Output } from '../../treeswitch/v1/HeardFrame.js';
import type { Long } from '@grpc/proto-loader';

export interface PortStatus {
  'port'?: (_treeswitch_v1_Port | null);
  'enabled'?: (boolean);
  'trunk'?: (boolean);
  'untaggedVlan'?: (number);
  'vlans'?: (string);
  'counters'?: (_treeswitch_v1_Counters | null);
  'drops'?: ({[key: string]: number | string | Long});
  'lastBpdu'?: (_treeswitch_v1_HeardFrame | null);
}

export interface PortStatus__Output {
  'port': (_treeswitch_v1_Port__Output | null);
  'enabled': (boolean);
  'trunk': (boolean);
  'untaggedVlan': (number);
  'vlans': (string);
  'counters': (_treeswitch_v1_Counters__Output | null);
  'drops': ({[key: string]: number});
  'lastBpdu': (_treeswitch_v1_HeardFrame__Output | null);
}

// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Snapshot as _treeswitch_v1_Snapshot, Snapshot__Output as _treeswitch_v1_Snapshot__Output } from '../../treeswitch/v1/Snapshot.js';
import type { PortFrame as _treeswitch_v1_PortFrame, PortFrame__Output as _treeswitch_v1_PortFrame__Output } from '../../treeswitch/v1/PortFrame.js';
import type { Port as _treeswitch_v1_Port, Port__Output as _treeswitch_v1_Port__Output } from '../../treeswitch/v1/Port.js';
import type { Bridge as _treeswitch_v1_Bridge, Bridge__Output as _treeswitch_v1_Bridge__Output } from '../../treeswitch/v1/Bridge.js';
import type { PacketIn as _treeswitch_v1_PacketIn, PacketIn__Output as _treeswitch_v1_PacketIn__Output } from '../../treeswitch/v1/PacketIn.js';
import type { ExpiredRules as _treeswitch_v1_ExpiredRules, ExpiredRules__Output as _treeswitch_v1_ExpiredRules__Output } from '../../treeswitch/v1/ExpiredRules.js';
import type { Long } from '@grpc/proto-loader';

export interface Event {
  'sequence'?: (number | string | Long);
  'snapshot'?: (_treeswitch_v1_Snapshot | null);
  'frame'?: (_treeswitch_v1_PortFrame | null);
  'port'?: (_treeswitch_v1_Port | null);
  'bridge'?: (_treeswitch_v1_Bridge | null);
  'ack'?: (number | string | Long);
  'repeat'?: (boolean);
  'reflex'?: (number);
  'packet'?: (_treeswitch_v1_PacketIn | null);
  'expired'?: (_treeswitch_v1_ExpiredRules | null);
  'kind'?: "snapshot"|"frame"|"port"|"bridge"|"ack"|"packet"|"expired";
}

export interface Event__Output {
  'sequence': (number);
  'snapshot'?: (_treeswitch_v1_Snapshot__Output | null);
  'frame'?: (_treeswitch_v1_PortFrame__Output | null);
  'port'?: (_treeswitch_v1_Port__Output | null);
  'bridge'?: (_treeswitch_v1_Bridge__Output | null);
  'ack'?: (number);
  'repeat': (boolean);
  'reflex': (number);
  'packet'?: (_treeswitch_v1_PacketIn__Output | null);
  'expired'?: (_treeswitch_v1_ExpiredRules__Output | null);
  'kind'?: "snapshot"|"frame"|"port"|"bridge"|"ack"|"packet"|"expired";
}

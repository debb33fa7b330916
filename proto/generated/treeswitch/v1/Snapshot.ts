// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Bridge as _treeswitch_v1_Bridge, Bridge__Output as _treeswitch_v1_Bridge__Output } from '../../treeswitch/v1/Bridge.js';
import type { Port as _treeswitch_v1_Port, Port__Output as _treeswitch_v1_Port__Output } from '../../treeswitch/v1/Port.js';
import type { HeardFrame as _treeswitch_v1_HeardFrame, HeardFrame__Output as _treeswitch_v1_HeardFrame__Output } from '../../treeswitch/v1/HeardFrame.js';
import type { Root as _treeswitch_v1_Root, Root__Output as _treeswitch_v1_Root__Output } from '../../treeswitch/v1/Root.js';
import type { Rule as _treeswitch_v1_Rule, Rule__Output as _treeswitch_v1_Rule__Output } from '../../treeswitch/v1/Rule.js';
import type { InstanceRoot as _treeswitch_v1_InstanceRoot, InstanceRoot__Output as _treeswitch_v1_InstanceRoot__Output } from '../../treeswitch/v1/InstanceRoot.js';

export interface Snapshot {
  'bridge'?: (_treeswitch_v1_Bridge | null);
  'ports'?: (_treeswitch_v1_Port)[];
  'heard'?: (_treeswitch_v1_HeardFrame)[];
  'previousProtocol'?: (string);
  'root'?: (_treeswitch_v1_Root | null);
  'features'?: (string)[];
  'rules'?: (_treeswitch_v1_Rule)[];
  'instanceRoots'?: (_treeswitch_v1_InstanceRoot)[];
}

export interface Snapshot__Output {
  'bridge': (_treeswitch_v1_Bridge__Output | null);
  'ports': (_treeswitch_v1_Port__Output)[];
  'heard': (_treeswitch_v1_HeardFrame__Output)[];
  'previousProtocol': (string);
  'root': (_treeswitch_v1_Root__Output | null);
  'features': (string)[];
  'rules': (_treeswitch_v1_Rule__Output)[];
  'instanceRoots': (_treeswitch_v1_InstanceRoot__Output)[];
}

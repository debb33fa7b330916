// Original file: proto/treeswitch/v1/treeswitch.proto

import type { PortChange as _treeswitch_v1_PortChange, PortChange__Output as _treeswitch_v1_PortChange__Output } from '../../treeswitch/v1/PortChange.js';
import type { InstanceChange as _treeswitch_v1_InstanceChange, InstanceChange__Output as _treeswitch_v1_InstanceChange__Output } from '../../treeswitch/v1/InstanceChange.js';

export interface Change {
  'bridgePriority'?: (number);
  'port'?: (_treeswitch_v1_PortChange | null);
  'addPort'?: (string);
  'removePort'?: (string);
  'addRule'?: (string);
  'removeRule'?: (string);
  'instance'?: (_treeswitch_v1_InstanceChange | null);
  'kind'?: "bridgePriority"|"port"|"addPort"|"removePort"|"addRule"|"removeRule"|"instance";
}

export interface Change__Output {
  'bridgePriority'?: (number);
  'port'?: (_treeswitch_v1_PortChange__Output | null);
  'addPort'?: (string);
  'removePort'?: (string);
  'addRule'?: (string);
  'removeRule'?: (string);
  'instance'?: (_treeswitch_v1_InstanceChange__Output | null);
  'kind'?: "bridgePriority"|"port"|"addPort"|"removePort"|"addRule"|"removeRule"|"instance";
}

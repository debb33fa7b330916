// Original file: proto/treeswitch/v1/treeswitch.proto

import type { PortChange as _treeswitch_v1_PortChange, PortChange__Output as _treeswitch_v1_PortChange__Output } from '../../treeswitch/v1/PortChange.js';

export interface Change {
  'bridgePriority'?: (number);
  'port'?: (_treeswitch_v1_PortChange | null);
  'addPort'?: (string);
  'removePort'?: (string);
  'addRule'?: (string);
  'removeRule'?: (string);
  'kind'?: "bridgePriority"|"port"|"addPort"|"removePort"|"addRule"|"removeRule";
}

export interface Change__Output {
  'bridgePriority'?: (number);
  'port'?: (_treeswitch_v1_PortChange__Output | null);
  'addPort'?: (string);
  'removePort'?: (string);
  'addRule'?: (string);
  'removeRule'?: (string);
  'kind'?: "bridgePriority"|"port"|"addPort"|"removePort"|"addRule"|"removeRule";
}

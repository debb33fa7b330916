// Original file: proto/treeswitch/v1/treeswitch.proto

import type { SetState as _treeswitch_v1_SetState, SetState__Output as _treeswitch_v1_SetState__Output } from '../../treeswitch/v1/SetState.js';
import type { PortFrame as _treeswitch_v1_PortFrame, PortFrame__Output as _treeswitch_v1_PortFrame__Output } from '../../treeswitch/v1/PortFrame.js';
import type { Flush as _treeswitch_v1_Flush, Flush__Output as _treeswitch_v1_Flush__Output } from '../../treeswitch/v1/Flush.js';
import type { SetEdge as _treeswitch_v1_SetEdge, SetEdge__Output as _treeswitch_v1_SetEdge__Output } from '../../treeswitch/v1/SetEdge.js';
import type { SetRole as _treeswitch_v1_SetRole, SetRole__Output as _treeswitch_v1_SetRole__Output } from '../../treeswitch/v1/SetRole.js';
import type { Root as _treeswitch_v1_Root, Root__Output as _treeswitch_v1_Root__Output } from '../../treeswitch/v1/Root.js';
import type { Rule as _treeswitch_v1_Rule, Rule__Output as _treeswitch_v1_Rule__Output } from '../../treeswitch/v1/Rule.js';
import type { PacketOut as _treeswitch_v1_PacketOut, PacketOut__Output as _treeswitch_v1_PacketOut__Output } from '../../treeswitch/v1/PacketOut.js';
import type { SetInstanceState as _treeswitch_v1_SetInstanceState, SetInstanceState__Output as _treeswitch_v1_SetInstanceState__Output } from '../../treeswitch/v1/SetInstanceState.js';
import type { FlushInstance as _treeswitch_v1_FlushInstance, FlushInstance__Output as _treeswitch_v1_FlushInstance__Output } from '../../treeswitch/v1/FlushInstance.js';
import type { SetInstanceRole as _treeswitch_v1_SetInstanceRole, SetInstanceRole__Output as _treeswitch_v1_SetInstanceRole__Output } from '../../treeswitch/v1/SetInstanceRole.js';
import type { InstanceRoot as _treeswitch_v1_InstanceRoot, InstanceRoot__Output as _treeswitch_v1_InstanceRoot__Output } from '../../treeswitch/v1/InstanceRoot.js';

export interface Command {
  'setState'?: (_treeswitch_v1_SetState | null);
  'send'?: (_treeswitch_v1_PortFrame | null);
  'flush'?: (_treeswitch_v1_Flush | null);
  'setEdge'?: (_treeswitch_v1_SetEdge | null);
  'setRole'?: (_treeswitch_v1_SetRole | null);
  'setRoot'?: (_treeswitch_v1_Root | null);
  'addRule'?: (_treeswitch_v1_Rule | null);
  'removeRule'?: (string);
  'rulesOnly'?: (number);
  'packetOut'?: (_treeswitch_v1_PacketOut | null);
  'setInstanceState'?: (_treeswitch_v1_SetInstanceState | null);
  'flushInstance'?: (_treeswitch_v1_FlushInstance | null);
  'setInstanceRole'?: (_treeswitch_v1_SetInstanceRole | null);
  'setInstanceRoot'?: (_treeswitch_v1_InstanceRoot | null);
  'kind'?: "setState"|"send"|"flush"|"setEdge"|"setRole"|"setRoot"|"addRule"|"removeRule"|"rulesOnly"|"packetOut"|"setInstanceState"|"flushInstance"|"setInstanceRole"|"setInstanceRoot";
}

export interface Command__Output {
  'setState'?: (_treeswitch_v1_SetState__Output | null);
  'send'?: (_treeswitch_v1_PortFrame__Output | null);
  'flush'?: (_treeswitch_v1_Flush__Output | null);
  'setEdge'?: (_treeswitch_v1_SetEdge__Output | null);
  'setRole'?: (_treeswitch_v1_SetRole__Output | null);
  'setRoot'?: (_treeswitch_v1_Root__Output | null);
  'addRule'?: (_treeswitch_v1_Rule__Output | null);
  'removeRule'?: (string);
  'rulesOnly'?: (number);
  'packetOut'?: (_treeswitch_v1_PacketOut__Output | null);
  'setInstanceState'?: (_treeswitch_v1_SetInstanceState__Output | null);
  'flushInstance'?: (_treeswitch_v1_FlushInstance__Output | null);
  'setInstanceRole'?: (_treeswitch_v1_SetInstanceRole__Output | null);
  'setInstanceRoot'?: (_treeswitch_v1_InstanceRoot__Output | null);
  'kind'?: "setState"|"send"|"flush"|"setEdge"|"setRole"|"setRoot"|"addRule"|"removeRule"|"rulesOnly"|"packetOut"|"setInstanceState"|"flushInstance"|"setInstanceRole"|"setInstanceRoot";
}

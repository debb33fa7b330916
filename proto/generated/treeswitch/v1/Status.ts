// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Bridge as _treeswitch_v1_Bridge, Bridge__Output as _treeswitch_v1_Bridge__Output } from '../../treeswitch/v1/Bridge.js';
import type { Root as _treeswitch_v1_Root, Root__Output as _treeswitch_v1_Root__Output } from '../../treeswitch/v1/Root.js';
import type { PortStatus as _treeswitch_v1_PortStatus, PortStatus__Output as _treeswitch_v1_PortStatus__Output } from '../../treeswitch/v1/PortStatus.js';
import type { MacEntry as _treeswitch_v1_MacEntry, MacEntry__Output as _treeswitch_v1_MacEntry__Output } from '../../treeswitch/v1/MacEntry.js';
import type { FastPath as _treeswitch_v1_FastPath, FastPath__Output as _treeswitch_v1_FastPath__Output } from '../../treeswitch/v1/FastPath.js';
import type { RuleStatus as _treeswitch_v1_RuleStatus, RuleStatus__Output as _treeswitch_v1_RuleStatus__Output } from '../../treeswitch/v1/RuleStatus.js';
import type { InstanceRoot as _treeswitch_v1_InstanceRoot, InstanceRoot__Output as _treeswitch_v1_InstanceRoot__Output } from '../../treeswitch/v1/InstanceRoot.js';

export interface Status {
  'bridge'?: (_treeswitch_v1_Bridge | null);
  'protocol'?: (string);
  'controllerAttached'?: (boolean);
  'leaseExpiries'?: (number);
  'root'?: (_treeswitch_v1_Root | null);
  'ports'?: (_treeswitch_v1_PortStatus)[];
  'macTable'?: (_treeswitch_v1_MacEntry)[];
  'macCount'?: (number);
  'reflexesArmed'?: (number);
  'reflexesFired'?: (number);
  'fastPath'?: (_treeswitch_v1_FastPath | null);
  'ruleCount'?: (number);
  'rules'?: (_treeswitch_v1_RuleStatus)[];
  'instanceRoots'?: (_treeswitch_v1_InstanceRoot)[];
  'app'?: (string);
}

export interface Status__Output {
  'bridge': (_treeswitch_v1_Bridge__Output | null);
  'protocol': (string);
  'controllerAttached': (boolean);
  'leaseExpiries': (number);
  'root': (_treeswitch_v1_Root__Output | null);
  'ports': (_treeswitch_v1_PortStatus__Output)[];
  'macTable': (_treeswitch_v1_MacEntry__Output)[];
  'macCount': (number);
  'reflexesArmed': (number);
  'reflexesFired': (number);
  'fastPath': (_treeswitch_v1_FastPath__Output | null);
  'ruleCount': (number);
  'rules': (_treeswitch_v1_RuleStatus__Output)[];
  'instanceRoots': (_treeswitch_v1_InstanceRoot__Output)[];
  'app': (string);
}

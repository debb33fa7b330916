// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Instance as _treeswitch_v1_Instance, Instance__Output as _treeswitch_v1_Instance__Output } from '../../treeswitch/v1/Instance.js';

export interface Region {
  'name'?: (string);
  'revision'?: (number);
  'digest'?: (string);
  'instances'?: (_treeswitch_v1_Instance)[];
}

export interface Region__Output {
  'name': (string);
  'revision': (number);
  'digest': (string);
  'instances': (_treeswitch_v1_Instance__Output)[];
}

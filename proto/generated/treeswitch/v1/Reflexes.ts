// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Reflex as _treeswitch_v1_Reflex, Reflex__Output as _treeswitch_v1_Reflex__Output } from '../../treeswitch/v1/Reflex.js';

export interface Reflexes {
  'list'?: (_treeswitch_v1_Reflex)[];
}

export interface Reflexes__Output {
  'list': (_treeswitch_v1_Reflex__Output)[];
}

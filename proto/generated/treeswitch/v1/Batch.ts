// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Command as _treeswitch_v1_Command, Command__Output as _treeswitch_v1_Command__Output } from '../../treeswitch/v1/Command.js';
import type { Reflexes as _treeswitch_v1_Reflexes, Reflexes__Output as _treeswitch_v1_Reflexes__Output } from '../../treeswitch/v1/Reflexes.js';
import type { Long } from '@grpc/proto-loader';

export interface Batch {
  'number'?: (number | string | Long);
  'eventSequence'?: (number | string | Long);
  'commands'?: (_treeswitch_v1_Command)[];
  'reflexes'?: (_treeswitch_v1_Reflexes | null);
}

export interface Batch__Output {
  'number': (number);
  'eventSequence': (number);
  'commands': (_treeswitch_v1_Command__Output)[];
  'reflexes': (_treeswitch_v1_Reflexes__Output | null);
}

// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Command as _treeswitch_v1_Command, Command__Output as _treeswitch_v1_Command__Output } from '../../treeswitch/v1/Command.js';
import type { Long } from '@grpc/proto-loader';

export interface Batch {
  'number'?: (number | string | Long);
  'eventSequence'?: (number | string | Long);
  'commands'?: (_treeswitch_v1_Command)[];
}

export interface Batch__Output {
  'number': (number);
  'eventSequence': (number);
  'commands': (_treeswitch_v1_Command__Output)[];
}

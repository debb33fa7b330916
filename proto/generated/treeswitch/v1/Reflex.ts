// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Command as _treeswitch_v1_Command, Command__Output as _treeswitch_v1_Command__Output } from '../../treeswitch/v1/Command.js';

export interface Reflex {
  'id'?: (number);
  'after'?: (number);
  'port'?: (number);
  'frame'?: (Buffer | Uint8Array | string);
  'commands'?: (_treeswitch_v1_Command)[];
}

export interface Reflex__Output {
  'id': (number);
  'after': (number);
  'port': (number);
  'frame': (Buffer);
  'commands': (_treeswitch_v1_Command__Output)[];
}

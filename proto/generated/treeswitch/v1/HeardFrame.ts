// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Long } from '@grpc/proto-loader';

export interface HeardFrame {
  'port'?: (number);
  'frame'?: (Buffer | Uint8Array | string);
  'ageMs'?: (number | string | Long);
}

export interface HeardFrame__Output {
  'port': (number);
  'frame': (Buffer);
  'ageMs': (number);
}

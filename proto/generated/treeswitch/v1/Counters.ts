// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Long } from '@grpc/proto-loader';

export interface Counters {
  'rxFrames'?: (number | string | Long);
  'rxBytes'?: (number | string | Long);
  'txFrames'?: (number | string | Long);
  'txBytes'?: (number | string | Long);
  'rxControl'?: (number | string | Long);
  'txControl'?: (number | string | Long);
}

export interface Counters__Output {
  'rxFrames': (number);
  'rxBytes': (number);
  'txFrames': (number);
  'txBytes': (number);
  'rxControl': (number);
  'txControl': (number);
}

// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Long } from '@grpc/proto-loader';

export interface RuleStatus {
  'name'?: (string);
  'priority'?: (number);
  'match'?: (string);
  'action'?: (string);
  'owner'?: (string);
  'frames'?: (number | string | Long);
  'bytes'?: (number | string | Long);
  'idleMs'?: (number);
  'ttlMs'?: (number);
}

export interface RuleStatus__Output {
  'name': (string);
  'priority': (number);
  'match': (string);
  'action': (string);
  'owner': (string);
  'frames': (number);
  'bytes': (number);
  'idleMs': (number);
  'ttlMs': (number);
}

// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Hello as _treeswitch_v1_Hello, Hello__Output as _treeswitch_v1_Hello__Output } from '../../treeswitch/v1/Hello.js';
import type { Batch as _treeswitch_v1_Batch, Batch__Output as _treeswitch_v1_Batch__Output } from '../../treeswitch/v1/Batch.js';

export interface AttachRequest {
  'hello'?: (_treeswitch_v1_Hello | null);
  'batch'?: (_treeswitch_v1_Batch | null);
  'kind'?: "hello"|"batch";
}

export interface AttachRequest__Output {
  'hello'?: (_treeswitch_v1_Hello__Output | null);
  'batch'?: (_treeswitch_v1_Batch__Output | null);
  'kind'?: "hello"|"batch";
}

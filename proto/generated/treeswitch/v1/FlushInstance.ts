// Original file: proto/treeswitch/v1/treeswitch.proto


export interface FlushInstance {
  'instance'?: (number);
  'port'?: (number);
}

export interface FlushInstance__Output {
  'instance': (number);
  'port': (number);
}

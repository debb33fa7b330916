// Original file: proto/treeswitch/v1/treeswitch.proto


export interface Flush {
  'port'?: (number);
  'idleMs'?: (number);
}

export interface Flush__Output {
  'port': (number);
  'idleMs': (number);
}

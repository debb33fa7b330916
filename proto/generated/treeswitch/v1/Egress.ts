// Original file: proto/treeswitch/v1/treeswitch.proto


export interface Egress {
  'port'?: (string);
  'frame'?: (Buffer | Uint8Array | string);
}

export interface Egress__Output {
  'port': (string);
  'frame': (Buffer);
}

// Original file: proto/treeswitch/v1/treeswitch.proto


export interface PacketOut {
  'frame'?: (Buffer | Uint8Array | string);
  'vlan'?: (number);
  'inPort'?: (number);
  'outPort'?: (number);
}

export interface PacketOut__Output {
  'frame': (Buffer);
  'vlan': (number);
  'inPort': (number);
  'outPort': (number);
}

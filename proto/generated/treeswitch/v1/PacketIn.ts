// Original file: proto/treeswitch/v1/treeswitch.proto


export interface PacketIn {
  'port'?: (number);
  'vlan'?: (number);
  'rule'?: (string);
  'frame'?: (Buffer | Uint8Array | string);
}

export interface PacketIn__Output {
  'port': (number);
  'vlan': (number);
  'rule': (string);
  'frame': (Buffer);
}

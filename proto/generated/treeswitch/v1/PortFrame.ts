// Original file: proto/treeswitch/v1/treeswitch.proto


export interface PortFrame {
  'port'?: (number);
  'frame'?: (Buffer | Uint8Array | string);
}

export interface PortFrame__Output {
  'port': (number);
  'frame': (Buffer);
}

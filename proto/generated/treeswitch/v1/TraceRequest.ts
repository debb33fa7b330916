// Original file: proto/treeswitch/v1/treeswitch.proto


export interface TraceRequest {
  'port'?: (string);
  'frame'?: (Buffer | Uint8Array | string);
}

export interface TraceRequest__Output {
  'port': (string);
  'frame': (Buffer);
}

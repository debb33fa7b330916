// Original file: proto/treeswitch/v1/treeswitch.proto


export interface Hello {
  'protocol'?: (string);
  'takeover'?: (boolean);
  'app'?: (string);
}

export interface Hello__Output {
  'protocol': (string);
  'takeover': (boolean);
  'app': (string);
}

// Original file: proto/treeswitch/v1/treeswitch.proto


export interface FastPath {
  'active'?: (boolean);
  'entries'?: (number);
  'reason'?: (string);
}

export interface FastPath__Output {
  'active': (boolean);
  'entries': (number);
  'reason': (string);
}

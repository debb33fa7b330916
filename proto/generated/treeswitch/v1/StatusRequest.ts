// Original file: proto/treeswitch/v1/treeswitch.proto


export interface StatusRequest {
  'macTable'?: (boolean);
}

export interface StatusRequest__Output {
  'macTable': (boolean);
}

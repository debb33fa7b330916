// Original file: proto/treeswitch/v1/treeswitch.proto


export interface StatusRequest {
  'macTable'?: (boolean);
  'maxRules'?: (number);
}

export interface StatusRequest__Output {
  'macTable': (boolean);
  'maxRules': (number);
}

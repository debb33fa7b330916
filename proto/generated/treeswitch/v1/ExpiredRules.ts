// Original file: proto/treeswitch/v1/treeswitch.proto


export interface ExpiredRules {
  'names'?: (string)[];
}

export interface ExpiredRules__Output {
  'names': (string)[];
}

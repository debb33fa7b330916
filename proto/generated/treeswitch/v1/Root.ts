// Original file: proto/treeswitch/v1/treeswitch.proto


export interface Root {
  'rootId'?: (string);
  'rootPathCost'?: (number);
  'rootPort'?: (number);
}

export interface Root__Output {
  'rootId': (string);
  'rootPathCost': (number);
  'rootPort': (number);
}

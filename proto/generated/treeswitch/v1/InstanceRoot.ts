// Original file: proto/treeswitch/v1/treeswitch.proto


export interface InstanceRoot {
  'instance'?: (number);
  'rootId'?: (string);
  'rootPathCost'?: (number);
  'rootPort'?: (number);
}

export interface InstanceRoot__Output {
  'instance': (number);
  'rootId': (string);
  'rootPathCost': (number);
  'rootPort': (number);
}

// Original file: proto/treeswitch/v1/treeswitch.proto


export interface SetEdge {
  'port'?: (number);
  'edge'?: (boolean);
}

export interface SetEdge__Output {
  'port': (number);
  'edge': (boolean);
}

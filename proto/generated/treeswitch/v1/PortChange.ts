// Original file: proto/treeswitch/v1/treeswitch.proto


export interface PortChange {
  'name'?: (string);
  'cost'?: (number);
  'priority'?: (number);
  'enabled'?: (boolean);
  '_cost'?: "cost";
  '_priority'?: "priority";
  '_enabled'?: "enabled";
}

export interface PortChange__Output {
  'name': (string);
  'cost'?: (number);
  'priority'?: (number);
  'enabled'?: (boolean);
  '_cost'?: "cost";
  '_priority'?: "priority";
  '_enabled'?: "enabled";
}

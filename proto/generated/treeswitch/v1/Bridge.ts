// Original file: proto/treeswitch/v1/treeswitch.proto


export interface Bridge {
  'name'?: (string);
  'id'?: (string);
  'priority'?: (number);
  'address'?: (string);
  'protocol'?: (string);
  'tag'?: (string);
  'helloS'?: (number);
  'maxAgeS'?: (number);
  'forwardDelayS'?: (number);
  'ageingS'?: (number);
}

export interface Bridge__Output {
  'name': (string);
  'id': (string);
  'priority': (number);
  'address': (string);
  'protocol': (string);
  'tag': (string);
  'helloS': (number);
  'maxAgeS': (number);
  'forwardDelayS': (number);
  'ageingS': (number);
}

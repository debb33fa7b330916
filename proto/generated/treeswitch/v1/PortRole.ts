// Original file: proto/treeswitch/v1/treeswitch.proto

export const PortRole = {
  PORT_ROLE_UNSPECIFIED: 'PORT_ROLE_UNSPECIFIED',
  PORT_ROLE_DISABLED: 'PORT_ROLE_DISABLED',
  PORT_ROLE_ROOT: 'PORT_ROLE_ROOT',
  PORT_ROLE_DESIGNATED: 'PORT_ROLE_DESIGNATED',
  PORT_ROLE_ALTERNATE: 'PORT_ROLE_ALTERNATE',
  PORT_ROLE_BACKUP: 'PORT_ROLE_BACKUP',
  PORT_ROLE_MASTER: 'PORT_ROLE_MASTER',
} as const;

export type PortRole =
  | 'PORT_ROLE_UNSPECIFIED'
  | 0
  | 'PORT_ROLE_DISABLED'
  | 1
  | 'PORT_ROLE_ROOT'
  | 2
  | 'PORT_ROLE_DESIGNATED'
  | 3
  | 'PORT_ROLE_ALTERNATE'
  | 4
  | 'PORT_ROLE_BACKUP'
  | 5
  | 'PORT_ROLE_MASTER'
  | 6

export type PortRole__Output = typeof PortRole[keyof typeof PortRole]

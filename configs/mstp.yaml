# Two groups of VLANs share two uplinks. Each group has one of the core switches for its root, so the access
# switch sends VLANs 10 and 30 up to core1, and VLAN 20 up to core2. Either uplink can carry all three.
#
#   treeswitch sim configs/mstp.yaml --draw vlan20.png --vlan 20
#   treeswitch lab configs/mstp.yaml --web
protocol: mstp
region: campus
revision: 1
msti1: 10,30
msti2: 20

switches:
  core1: { priority: 4096, msti1-priority: 4096, msti2-priority: 8192 }
  core2: { priority: 8192, msti1-priority: 8192, msti2-priority: 4096 }
  access:

hosts:
  staff: { switch: access, vlan: 10 }
  files: { switch: core1, vlan: 10 }
  student: { switch: access, vlan: 20 }
  course: { switch: core2, vlan: 20 }

links:
  - access core1
  - access core2
  - core1 core2

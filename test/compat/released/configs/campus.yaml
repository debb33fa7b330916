# Two core switches, and three access switches that are each cabled to both. Two VLANs.
protocol: rstp

switches:
  core1: { priority: 4096 }
  core2: { priority: 8192 }
  floor1:
  floor2:
  floor3:

hosts:
  staff1: { switch: floor1, vlan: 10 }
  staff2: { switch: floor3, vlan: 10 }
  guest1: { switch: floor1, vlan: 20 }
  guest2: { switch: floor2, vlan: 20, bpdu-guard: yes }

links:
  - { ends: core1 core2, cost: 2000 }
  - core1 floor1
  - core2 floor1
  - core1 floor2
  - core2 floor2
  - { ends: core1 floor3, vlans: 10 }
  - { ends: core2 floor3, vlans: 10 }

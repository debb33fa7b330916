# What a spanning tree must cope with besides rings: a hub, parallel links, and a switch cabled to itself.
switches: s1 s2 s3

hosts:
  h1: s1
  h2: s3

links:
  - s1 s2
  - [{ switch: s1, priority: 64 }, s2] # The lower port priority makes this the one in use.
  - { ends: s2 s3 s3, name: hub }
  - s3 s3

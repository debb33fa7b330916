# A square with one blocked port. A cut opens it, and a frame takes the new way.
switches:
  a: { priority: 4096 }
  b:
  c:
  d:

hosts:
  h1: a
  h2: b

links:
  - a b
  - b c
  - c d
  - d a

events:
  - { at: 40, do: send h2 h1 }
  - { at: 60, do: link a b down }
  - { at: 120, do: send h1 h2 }

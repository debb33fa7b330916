{
  "targets": [
    {
      "target_name": "treeswitch",
      "sources": [
        "dataplane/io/native/addon.c",
        "dataplane/io/native/background.c",
        "dataplane/io/native/batches.c",
        "dataplane/io/native/bpf.c",
        "dataplane/io/native/checksum.c",
        "dataplane/io/native/control-ring.c",
        "dataplane/io/native/links.c",
        "dataplane/io/native/netlink.c",
        "dataplane/io/native/ports.c",
        "dataplane/io/native/process.c",
        "dataplane/io/native/ready.c",
        "dataplane/io/native/tap.c",
        "dataplane/io/native/undescribed.c"
      ],
      "defines": ["_GNU_SOURCE", "NAPI_VERSION=8"],
      "cflags": ["-std=gnu11", "-fvisibility=hidden"]
    }
  ]
}

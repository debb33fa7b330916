// The addon moves bytes and makes system calls. Every switching decision is in TypeScript.
// ../addon.ts documents each function that JavaScript sees.
#pragma once

#include <linux/if_packet.h>
#include <linux/virtio_net.h>
#include <node_api.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>
#include <uv.h>

enum {
  OFFLOAD_BYTES = sizeof(struct virtio_net_hdr),
  ADDRESS_BYTES = 12,
  TAG_BYTES = 4,
  // The largest MTU or super-frame, behind an Ethernet header and two tags.
  MAX_FRAME_BYTES = 65536 + 22,
  MAX_PORT = 4095,
};

// Declares `args`, the call's first `count` arguments.
#define ARGUMENTS(count)  \
  napi_value args[count]; \
  napi_get_cb_info(env, info, &(size_t){count}, args, NULL, NULL)

#define FUNCTION(name) napi_value name(napi_env env, napi_callback_info info)

// addon.c
int32_t to_int(napi_env env, napi_value value);
napi_value from_int(napi_env env, int32_t value);
void *to_elements(napi_env env, napi_value typed_array, size_t *count);
napi_value throw_errno(napi_env env, const char *call);
int set_int_option(int fd, int level, int name, int value);
void set_buffer_size(int fd, int forced_name, int name, int bytes);
int bind_packet_socket(int fd, int ifindex, int protocol);

// A JavaScript function that the event loop can call.
typedef struct {
  napi_env env;
  napi_ref function;
} Callback;
Callback keep_callback(napi_env env, napi_value function);
void call_back(const Callback *callback);

// Calls `readable` while a socket has something to read. Owns the socket.
typedef struct Watch {
  uv_poll_t poll;
  int fd;
  void (*readable)(struct Watch *);
  void *owner;
} Watch;
Watch *watch_socket(napi_env env, int fd, void (*readable)(Watch *), void *owner);
void watch_resume(Watch *watch);
void watch_close(Watch *watch);

// ports.c
typedef struct {
  int number;
  Watch *data;     // takes data frames in, through the ring
  Watch *control;  // takes control frames in and out, so that no flood of data can crowd them out
  int out;         // sends data frames; never watched, so that sending wakes nobody
  uint8_t *ring;
  uint32_t slot_bytes, slot_count, next_slot;
  bool control_ready;
} Port;

typedef struct {
  Port *by_number[MAX_PORT + 1];
  Port *open[MAX_PORT];
  int count;
  Callback on_frames;
} Ports;
extern Ports ports;

// The next slot of the ring, if the kernel has filled it.
static inline struct tpacket2_hdr *filled_slot(const Port *port) {
  struct tpacket2_hdr *slot = (void *)(port->ring + (size_t)port->next_slot * port->slot_bytes);
  return __atomic_load_n(&slot->tp_status, __ATOMIC_ACQUIRE) & TP_STATUS_USER ? slot : NULL;
}

FUNCTION(open_port);
FUNCTION(bind_port);
FUNCTION(close_port);
FUNCTION(send_control);
FUNCTION(take_overflows);
FUNCTION(set_muted);

// batches.c
FUNCTION(share_buffers);
FUNCTION(receive_batch);
FUNCTION(transmit_batch);

// checksum.c
FUNCTION(sum_bytes);

// links.c
FUNCTION(netlink_request);
FUNCTION(watch_links);
FUNCTION(read_link_events);
FUNCTION(is_half_duplex);
FUNCTION(new_network);
FUNCTION(enter_network);

// tap.c
uint8_t *insert_tag(uint8_t *frame, size_t lead_bytes, uint16_t tpid, uint16_t tci);
ssize_t read_frame(int fd, uint8_t **frame, size_t room);
FUNCTION(open_tap);
FUNCTION(read_tap);
FUNCTION(write_tap);
FUNCTION(close_tap);

// process.c
FUNCTION(set_slice);
FUNCTION(return_freed_memory);

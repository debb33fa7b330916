// The addon moves bytes and makes system calls. Every switching decision is in TypeScript.
// ../addon.ts documents each function that JavaScript sees.
#pragma once

#include <linux/if_packet.h>
#include <linux/virtio_net.h>
#include <node_api.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <uv.h>

enum {
  OFFLOAD_BYTES = sizeof(struct virtio_net_hdr),
  ADDRESS_BYTES = 12,
  TAG_BYTES = 4,
  MAX_CONTROL_BYTES = 2048,
  // BIG TCP's largest super-frame, with room for tags.
  MAX_FRAME_BYTES = 512 << 10,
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

// Calls `readable` while a socket has something to read.
typedef struct Watch {
  uv_poll_t poll;
  int fd;
  void (*readable)(struct Watch *);
  void *owner;
  bool keeps_error;  // for `readable` to find
} Watch;
Watch *watch_socket(napi_env env, int fd, void (*readable)(Watch *), void *owner);
void watch_resume(Watch *watch);
void watch_end(Watch *watch);
void watch_close(Watch *watch);  // closes the socket too

// background.c
// `work` returns 0 or an errno, which the JavaScript function `done` is given unless it is NULL.
void in_background(napi_env env, int (*work)(void *), void *argument, napi_value done);
void close_in_background(napi_env env, int fd);
FUNCTION(finish_background);

// ports.c
enum {
  DATA,     // takes data frames in, through the ring if there is one
  CONTROL,  // takes control frames in and out, so that no flood of data can crowd them out
  OUT,      // sends data frames; never watched, so that sending wakes nobody
  SOCKETS,
};

enum { TO_OVERFLOW, TO_STOPPED_RING, LOSS_CAUSES };

typedef struct ControlRing ControlRing;

typedef struct Port {
  int id, ifindex, fds[SOCKETS];
  uint8_t *ring;
  uint32_t slot_bytes, slot_count, next_slot, slots_read;
  uint64_t lost[LOSS_CAUSES];
  LIST_ENTRY(Port) watched;
  bool is_tap, looks_first;
  Watch *data, *control;
  ControlRing *control_ring;
  TAILQ_ENTRY(Port) line;
  uint64_t last_frame_ms;
  bool in_line, muted, data_ready, control_ready, control_ring_ready;
} Port;

Port *find_port(uint32_t id);
Port *to_port(napi_env env, napi_value id);

static inline size_t ring_bytes(const Port *port) { return (size_t)port->slot_bytes * port->slot_count; }

// The next slot of the ring, if the kernel has filled it.
static inline struct tpacket2_hdr *filled_slot(const Port *port) {
  struct tpacket2_hdr *slot = (void *)(port->ring + (size_t)port->next_slot * port->slot_bytes);
  return __atomic_load_n(&slot->tp_status, __ATOMIC_ACQUIRE) & TP_STATUS_USER ? slot : NULL;
}

FUNCTION(open_port);
FUNCTION(bind_port);
FUNCTION(close_port);
FUNCTION(send_control);
FUNCTION(send_data);
FUNCTION(set_send_buffer);
FUNCTION(is_drained);

// ready.c
typedef TAILQ_HEAD(ReadyPorts, Port) ReadyPorts;
extern ReadyPorts ready_ports;
extern Callback on_frames;
void announce_frames(void);
void join_line(Port *port);
void end_visit(Port *port, bool had_frames);
void stop_reading(Port *port);
FUNCTION(start_reading);
FUNCTION(mute_port);
FUNCTION(unmute_ports);

// batches.c
FUNCTION(share_buffers);
FUNCTION(receive_batch);
FUNCTION(transmit_batch);

// bpf.c
FUNCTION(bpf_call);
FUNCTION(bpf_in_background);
FUNCTION(address_of);
FUNCTION(map_memory);

// checksum.c
FUNCTION(sum_bytes);

// netlink.c
FUNCTION(open_netlink);
FUNCTION(read_netlink);
FUNCTION(send_netlink);
FUNCTION(watch_netlink);
FUNCTION(unwatch_netlink);

// links.c
FUNCTION(is_half_duplex);
FUNCTION(new_network);
FUNCTION(enter_network);

// tap.c
typedef struct {
  uint16_t tpid, tci;  // both 0 for no tag
} Tag;
uint8_t *insert_tag(uint8_t *frame, size_t lead_bytes, uint16_t tpid, uint16_t tci);
ssize_t read_untagged(int fd, uint8_t *bytes, size_t room, Tag *tag);
FUNCTION(open_tap);
FUNCTION(read_tap);
FUNCTION(write_tap);
FUNCTION(close_tap);

// undescribed.c
void watch_ring(Port *port);
void unwatch_ring(Port *port);
// As `read_untagged`, for a data frame behind its offload header.
ssize_t read_with_offload(Port *port, uint8_t *bytes, size_t room, Tag *tag);
FUNCTION(take_losses);

// control-ring.c
// Takes the next frame, of which up to MAX_CONTROL_BYTES fit. Returns its whole length, or -1 if there is none.
ssize_t read_control_ring(Port *port, uint8_t *bytes, Tag *tag);
void close_control_ring(Port *port);
FUNCTION(use_filter_program);

// process.c
FUNCTION(set_slice);
FUNCTION(return_freed_memory);
FUNCTION(reserve_descriptors);

// Super-frames that the kernel has no offload header for: UFO, SCTP, and before Linux 6.2 UDP_SEGMENT.
//
// One of them stops a ring for good, since the kernel claims a slot and never fills it. Nothing wakes us
// for that, so a timer looks for it, and the port goes on without its ring. A plain read that fails would
// lose the frame too. So a port that has met one looks before it reads, and takes these without a header.
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "addon.h"

enum { CHECK_MS = 100, UNDESCRIBED = 0x7f /* as in ../offload/offload-header.ts */ };

static LIST_HEAD(, Port) rings = LIST_HEAD_INITIALIZER(rings);
static uv_timer_t timer;

typedef struct {
  int fd;
  void *address;
  size_t bytes;
} Ring;

static uint32_t take_drops(int fd) {
  struct tpacket_stats stats = {0};
  getsockopt(fd, SOL_PACKET, PACKET_STATISTICS, &stats, &(socklen_t){sizeof stats});
  return stats.tp_drops;
}

static int remove_ring(void *argument) {
  Ring *ring = argument;
  munmap(ring->address, ring->bytes);
  setsockopt(ring->fd, SOL_PACKET, PACKET_RX_RING, &(struct tpacket_req){0}, sizeof(struct tpacket_req));
  close(ring->fd);
  free(ring);
  return 0;
}

// The socket stays, with its filter. The job has a descriptor of its own, since the port may close meanwhile.
static void give_up_ring(Port *port) {
  int fd = fcntl(port->fds[DATA], F_DUPFD_CLOEXEC, 0);
  if (fd < 0) return;  // The next check will try again.
  Ring *ring = malloc(sizeof *ring);
  *ring = (Ring){fd, port->ring, ring_bytes(port)};
  unwatch_ring(port);
  port->ring = NULL;
  port->looks_first = true;
  set_int_option(fd, SOL_PACKET, PACKET_AUXDATA, 1);
  in_background(NULL, remove_ring, ring, NULL);
}

// A ring that overflowed is still full, or a ring's worth of frames has been read from it since the last check.
static void check_drops(Port *port) {
  uint32_t drops = take_drops(port->fds[DATA]);
  bool stopped = drops > 0 && port->ring && !filled_slot(port) && port->slots_read < port->slot_count / 2;
  port->slots_read = 0;
  port->lost[stopped ? TO_STOPPED_RING : TO_OVERFLOW] += drops;
  if (stopped) give_up_ring(port);
}

static void on_timer(uv_timer_t *unused) {
  for (Port *port = LIST_FIRST(&rings), *next; port; port = next) {
    next = LIST_NEXT(port, watched);
    check_drops(port);
  }
}

void watch_ring(Port *port) {
  if (!port->ring) return;
  LIST_INSERT_HEAD(&rings, port, watched);
  if (timer.loop) return;
  uv_timer_init(port->data->poll.loop, &timer);
  uv_timer_start(&timer, on_timer, CHECK_MS, CHECK_MS);
  uv_unref((uv_handle_t *)&timer);
}

void unwatch_ring(Port *port) {
  if (port->ring) LIST_REMOVE(port, watched);
}

FUNCTION(take_losses) {
  ARGUMENTS(1);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  if (port->data) check_drops(port);
  port->lost[TO_OVERFLOW] += take_drops(port->fds[CONTROL]);
  napi_value counts, count;
  napi_create_array(env, &counts);
  for (int cause = 0; cause < LOSS_CAUSES; cause++) {
    napi_create_double(env, port->lost[cause], &count);
    napi_set_element(env, counts, cause, count);
    port->lost[cause] = 0;
  }
  return counts;
}

ssize_t read_with_offload(Port *port, uint8_t *bytes, size_t room, Tag *tag) {
  int fd = port->fds[DATA];
  if (!port->looks_first || recv(fd, bytes, OFFLOAD_BYTES, MSG_PEEK) >= 0) {
    ssize_t length = read_untagged(fd, bytes, room, tag);
    if (length < 0 && errno == EINVAL) port->looks_first = true;
    return length;
  }
  if (errno != EINVAL || set_int_option(fd, SOL_PACKET, PACKET_VNET_HDR, 0)) return -1;
  ssize_t length = read_untagged(fd, bytes + OFFLOAD_BYTES, room - OFFLOAD_BYTES, tag);
  set_int_option(fd, SOL_PACKET, PACKET_VNET_HDR, 1);
  // Of those kinds, a TAP can hand over only UFO.
  struct virtio_net_hdr offload = {.gso_type = port->is_tap ? VIRTIO_NET_HDR_GSO_UDP : UNDESCRIBED};
  memcpy(bytes, &offload, sizeof offload);
  return length < 0 ? length : OFFLOAD_BYTES + length;
}

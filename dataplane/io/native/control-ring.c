// On the fast path, a port's control frames come through a BPF ring buffer, and its control socket only sends.
// The kernel shows every frame to every socket that listens, and one socket fewer saves a sixth of the time for each.
#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/bpf.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "addon.h"

// As ../../kernel/programs/filter.ts writes it. The bytes are missing if there are over MAX_CONTROL_BYTES.
typedef struct {
  uint32_t length, tag;
  uint8_t bytes[];
} Record;

// The kernel's layout: a page that starts with our position, a page with its own, and the ring twice in a row.
struct ControlRing {
  unsigned long *consumed, *produced;
  size_t page, bytes;
  Watch *watch;
};

typedef struct {
  int fd, ifindex;
} Deafening;

// A socket cannot be unbound, only bound to a protocol that never comes. That waits for RCU.
static int deafen(void *argument) {
  Deafening *socket = argument;
  bind_packet_socket(socket->fd, socket->ifindex, ETH_P_LOOP);
  close(socket->fd);
  free(socket);
  return 0;
}

static void on_readable(Watch *watch) {
  Port *port = watch->owner;
  port->control_ring_ready = true;
  join_line(port);
}

void close_control_ring(Port *port) {
  ControlRing *ring = port->control_ring;
  if (!ring) return;
  munmap(ring->consumed, ring->page);
  munmap(ring->produced, ring->page + 2 * ring->bytes);
  if (ring->watch) watch_close(ring->watch);
  free(ring);
  port->control_ring = NULL;
}

FUNCTION(use_filter_program) {
  ARGUMENTS(4);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  ControlRing *ring = port->control_ring = malloc(sizeof *ring);
  *ring = (ControlRing){.page = getpagesize(), .bytes = to_int(env, args[3])};
  int fd = fcntl(to_int(env, args[2]), F_DUPFD_CLOEXEC, 0);
  ring->consumed = mmap(NULL, ring->page, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  ring->produced = mmap(NULL, ring->page + 2 * ring->bytes, PROT_READ, MAP_SHARED, fd, ring->page);
  if (ring->consumed == MAP_FAILED || ring->produced == MAP_FAILED ||
      set_int_option(port->fds[DATA], SOL_SOCKET, SO_ATTACH_BPF, to_int(env, args[1]))) {
    throw_errno(env, "socket filter");
    close_control_ring(port);
    close(fd);
    return NULL;
  }
  ring->watch = watch_socket(env, fd, on_readable, port);
  // In this order a control frame that arrives just now may be heard twice, but none is lost.
  struct sock_fprog refuse_all = {1, &(struct sock_filter)BPF_STMT(BPF_RET | BPF_K, 0)};
  setsockopt(port->fds[CONTROL], SOL_SOCKET, SO_ATTACH_FILTER, &refuse_all, sizeof refuse_all);
  Deafening *socket = malloc(sizeof *socket);
  *socket = (Deafening){fcntl(port->fds[CONTROL], F_DUPFD_CLOEXEC, 0), port->ifindex};
  in_background(env, deafen, socket, NULL);
  return NULL;
}

ssize_t read_control_ring(Port *port, uint8_t *bytes, Tag *tag) {
  ControlRing *ring = port->control_ring;
  unsigned long at = *ring->consumed;
  if (at == __atomic_load_n(ring->produced, __ATOMIC_ACQUIRE)) return -1;
  const uint8_t *entry = (uint8_t *)ring->produced + ring->page + (at & (ring->bytes - 1));
  uint32_t header = __atomic_load_n((const uint32_t *)entry, __ATOMIC_ACQUIRE);
  if (header & BPF_RINGBUF_BUSY_BIT) return -1;
  const Record *record = (const Record *)(entry + BPF_RINGBUF_HDR_SZ);
  ssize_t length = record->length;
  *tag = (Tag){ntohs(record->tag >> 16), record->tag & 0xffff};
  if (length <= MAX_CONTROL_BYTES) memcpy(bytes, record->bytes, length);
  // The kernel wakes us for an entry only if it sees that we have reached it.
  __atomic_store_n(ring->consumed, at + BPF_RINGBUF_HDR_SZ + ((header + 7) & ~7u), __ATOMIC_SEQ_CST);
  return length;
}

// Each port's three packet sockets.
#include <errno.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/pkt_sched.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "addon.h"

enum { RING_BLOCK_BYTES = 1 << 16, DATA_BUFFER_BYTES = 4 << 20, CONTROL_BUFFER_BYTES = 1 << 18 };

Ports ports;

static Port *to_port(napi_env env, napi_value value) {
  uint32_t number = to_int(env, value);
  Port *port = number <= MAX_PORT ? ports.by_number[number] : NULL;
  if (!port) napi_throw_range_error(env, NULL, "the port is not open");
  return port;
}

static void on_data(Watch *watch) {
  // An earlier port's callback may have emptied every ring.
  if (filled_slot(watch->owner)) call_back(&ports.on_frames);
}

static void on_control(Watch *watch) {
  ((Port *)watch->owner)->control_ready = true;
  call_back(&ports.on_frames);
}

static int listen_through(napi_env env, int fd, napi_value filter) {
  size_t bytes;
  struct sock_fprog program = {.filter = to_elements(env, filter, &bytes)};
  program.len = bytes / sizeof(struct sock_filter);
  return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof program) ||
         set_int_option(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
}

// A frame too large for its slot is queued whole on the socket, and the slot keeps its place in line.
static uint8_t *map_ring(int fd, uint32_t slot_bytes, uint32_t slot_count) {
  size_t bytes = (size_t)slot_bytes * slot_count;
  struct tpacket_req ring = {RING_BLOCK_BYTES, bytes / RING_BLOCK_BYTES, slot_bytes, slot_count};
  if (set_int_option(fd, SOL_PACKET, PACKET_VERSION, TPACKET_V2) ||
      set_int_option(fd, SOL_PACKET, PACKET_VNET_HDR, 1) || set_int_option(fd, SOL_PACKET, PACKET_COPY_THRESH, 1) ||
      setsockopt(fd, SOL_PACKET, PACKET_RX_RING, &ring, sizeof ring)) {
    return MAP_FAILED;
  }
  return mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
}

FUNCTION(open_port) {
  ARGUMENTS(5);
  Port port = {.number = to_int(env, args[0]), .slot_bytes = to_int(env, args[1]), .slot_count = to_int(env, args[2])};
  if (port.number < 1 || port.number > MAX_PORT || ports.by_number[port.number]) {
    napi_throw_range_error(env, NULL, "the port number is not free");
    return NULL;
  }
  // With protocol 0, a socket takes in nothing until it is bound.
  enum { DATA, CONTROL, OUT, SOCKETS };
  int fds[SOCKETS], opened = 0;
  while (opened < SOCKETS && (fds[opened] = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) >= 0) opened++;
  if (opened < SOCKETS || listen_through(env, fds[DATA], args[3]) || listen_through(env, fds[CONTROL], args[4]) ||
      set_int_option(fds[CONTROL], SOL_PACKET, PACKET_AUXDATA, 1) ||
      set_int_option(fds[OUT], SOL_PACKET, PACKET_VNET_HDR, 1) ||
      (port.ring = map_ring(fds[DATA], port.slot_bytes, port.slot_count)) == MAP_FAILED) {
    throw_errno(env, "packet socket");
    while (opened > 0) close(fds[--opened]);
    return NULL;
  }
  set_buffer_size(fds[DATA], SO_RCVBUFFORCE, SO_RCVBUF, DATA_BUFFER_BYTES);
  set_buffer_size(fds[OUT], SO_SNDBUFFORCE, SO_SNDBUF, DATA_BUFFER_BYTES);
  set_buffer_size(fds[CONTROL], SO_RCVBUFFORCE, SO_RCVBUF, CONTROL_BUFFER_BYTES);
  set_int_option(fds[CONTROL], SOL_SOCKET, SO_PRIORITY, TC_PRIO_CONTROL);

  Port *kept = ports.by_number[port.number] = ports.open[ports.count++] = malloc(sizeof port);
  port.data = watch_socket(env, fds[DATA], on_data, kept);
  port.control = watch_socket(env, fds[CONTROL], on_control, kept);
  port.out = fds[OUT];
  *kept = port;
  return NULL;
}

FUNCTION(bind_port) {
  ARGUMENTS(2);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  int ifindex = to_int(env, args[1]);
  // The kernel takes the interface out of promiscuous mode when the socket closes, however we end.
  struct packet_mreq promiscuous = {.mr_ifindex = ifindex, .mr_type = PACKET_MR_PROMISC};
  if (bind_packet_socket(port->data->fd, ifindex, ETH_P_ALL) ||
      bind_packet_socket(port->control->fd, ifindex, ETH_P_ALL) || bind_packet_socket(port->out, ifindex, 0) ||
      setsockopt(port->data->fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &promiscuous, sizeof promiscuous)) {
    return throw_errno(env, "bind");
  }
  return NULL;
}

FUNCTION(close_port) {
  ARGUMENTS(1);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  int index = 0;
  while (ports.open[index] != port) index++;
  ports.open[index] = ports.open[--ports.count];
  ports.by_number[port->number] = NULL;
  munmap(port->ring, (size_t)port->slot_bytes * port->slot_count);
  watch_close(port->data);
  watch_close(port->control);
  close(port->out);
  free(port);
  return NULL;
}

FUNCTION(send_control) {
  ARGUMENTS(2);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  size_t length;
  const void *frame = to_elements(env, args[1], &length);
  ssize_t sent = send(port->control->fd, frame, length, 0);
  // The error may be left over from when the interface was down. Reporting it has cleared it.
  if (sent < 0 && errno == ENETDOWN) sent = send(port->control->fd, frame, length, 0);
  return from_int(env, sent < 0 ? errno : 0);
}

static uint32_t take_drops(int fd) {
  struct tpacket_stats stats = {0};
  getsockopt(fd, SOL_PACKET, PACKET_STATISTICS, &stats, &(socklen_t){sizeof stats});
  return stats.tp_drops;
}

FUNCTION(take_overflows) {
  ARGUMENTS(1);
  Port *port = to_port(env, args[0]);
  napi_value count = NULL;
  if (port) napi_create_uint32(env, take_drops(port->data->fd) + take_drops(port->control->fd), &count);
  return count;
}

FUNCTION(set_muted) {
  ARGUMENTS(2);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  bool muted = false;
  napi_get_value_bool(env, args[1], &muted);
  if (muted) uv_poll_stop(&port->data->poll);
  else watch_resume(port->data);
  return NULL;
}

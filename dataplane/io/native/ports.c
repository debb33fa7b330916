// Each port's three packet sockets.
#include <errno.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/sockios.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "addon.h"

enum { RING_BLOCK_BYTES = 1 << 16, DATA_BUFFER_BYTES = 4 << 20, CONTROL_BUFFER_BYTES = 1 << 18 };

static Port **by_id;
static uint32_t id_limit;

Port *find_port(uint32_t id) { return id < id_limit ? by_id[id] : NULL; }

Port *to_port(napi_env env, napi_value id) {
  Port *port = find_port(to_int(env, id));
  if (!port) napi_throw_range_error(env, NULL, "the port is not open");
  return port;
}

static int free_id(void) {
  uint32_t id = 1;
  while (find_port(id)) id++;
  if (id >= id_limit) by_id = realloc(by_id, (id_limit = id + 1) * sizeof *by_id);
  by_id[0] = NULL;
  return id;
}

static int attach_classic(napi_env env, int fd, napi_value filter) {
  size_t bytes;
  struct sock_fprog program = {.filter = to_elements(env, filter, &bytes)};
  program.len = bytes / sizeof(struct sock_filter);
  return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof program);
}

static int listen_through(napi_env env, int fd, napi_value filter) {
  return attach_classic(env, fd, filter) || set_int_option(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1) ||
         set_int_option(fd, SOL_PACKET, PACKET_AUXDATA, 1);
}

FUNCTION(open_port) {
  ARGUMENTS(3);
  // With protocol 0, a socket takes in nothing until it is bound.
  int fds[SOCKETS], opened = 0;
  while (opened < SOCKETS && (fds[opened] = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) >= 0) opened++;
  if (opened < SOCKETS || listen_through(env, fds[DATA], args[0]) || listen_through(env, fds[CONTROL], args[1]) ||
      set_int_option(fds[DATA], SOL_PACKET, PACKET_VNET_HDR, 1) ||
      set_int_option(fds[OUT], SOL_PACKET, PACKET_VNET_HDR, 1)) {
    throw_errno(env, "packet socket");
    while (opened > 0) close_in_background(env, fds[--opened]);
    return NULL;
  }
  set_buffer_size(fds[DATA], SO_RCVBUFFORCE, SO_RCVBUF, DATA_BUFFER_BYTES);
  set_buffer_size(fds[CONTROL], SO_RCVBUFFORCE, SO_RCVBUF, CONTROL_BUFFER_BYTES);
  set_int_option(fds[CONTROL], SOL_SOCKET, SO_PRIORITY, to_int(env, args[2]));

  int id = free_id();
  by_id[id] = malloc(sizeof(Port));
  *by_id[id] = (Port){.id = id, .fds = {fds[DATA], fds[CONTROL], fds[OUT]}};
  return from_int(env, id);
}

// A frame too large for its slot is queued whole on the socket, and the slot keeps its place in line.
static int map_ring(Port *port) {
  int fd = port->fds[DATA];
  struct tpacket_req request = {RING_BLOCK_BYTES, ring_bytes(port) / RING_BLOCK_BYTES, port->slot_bytes, port->slot_count};
  if (set_int_option(fd, SOL_PACKET, PACKET_VERSION, TPACKET_V2) || set_int_option(fd, SOL_PACKET, PACKET_AUXDATA, 0) ||
      set_int_option(fd, SOL_PACKET, PACKET_COPY_THRESH, 1) ||
      setsockopt(fd, SOL_PACKET, PACKET_RX_RING, &request, sizeof request)) {
    return -1;
  }
  void *ring = mmap(NULL, ring_bytes(port), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  if (ring == MAP_FAILED) return -1;
  port->ring = ring;
  return 0;
}

static int bind_sockets(void *argument) {
  Port *port = argument;
  // The kernel takes the interface out of promiscuous mode when the socket closes, however we end.
  struct packet_mreq promiscuous = {.mr_ifindex = port->ifindex, .mr_type = PACKET_MR_PROMISC};
  bool failed = (port->slot_count > 0 && map_ring(port)) ||
                setsockopt(port->fds[DATA], SOL_PACKET, PACKET_ADD_MEMBERSHIP, &promiscuous, sizeof promiscuous) ||
                bind_packet_socket(port->fds[DATA], port->ifindex, ETH_P_ALL) ||
                bind_packet_socket(port->fds[CONTROL], port->ifindex, ETH_P_ALL) ||
                bind_packet_socket(port->fds[OUT], port->ifindex, 0);
  return failed ? errno : 0;
}

FUNCTION(bind_port) {
  ARGUMENTS(6);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  port->ifindex = to_int(env, args[1]);
  port->slot_bytes = to_int(env, args[2]);
  port->slot_count = to_int(env, args[3]);
  napi_get_value_bool(env, args[4], &port->is_tap);
  port->looks_first = port->is_tap;
  in_background(env, bind_sockets, port, args[5]);
  return NULL;
}

// The mapping holds the socket open too, so the wait falls to whichever of the two goes last.
static int close_data(void *argument) {
  Port *port = argument;
  if (port->ring) munmap(port->ring, ring_bytes(port));
  close(port->fds[DATA]);
  free(port);
  return 0;
}

FUNCTION(close_port) {
  ARGUMENTS(1);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  by_id[port->id] = NULL;
  stop_reading(port);
  close_in_background(env, port->fds[CONTROL]);
  close_in_background(env, port->fds[OUT]);
  in_background(env, close_data, port, NULL);
  return NULL;
}

FUNCTION(is_drained) {
  ARGUMENTS(1);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  int waiting = 0;
  if (port->ring) waiting = filled_slot(port) != NULL;
  else ioctl(port->fds[DATA], SIOCINQ, &waiting);
  napi_value result = NULL;
  napi_get_boolean(env, waiting == 0, &result);
  return result;
}

static napi_value send_frame(napi_env env, napi_callback_info info, int socket) {
  ARGUMENTS(2);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  size_t length;
  const void *frame = to_elements(env, args[1], &length);
  // With protocol 0 the kernel takes the frame's own, whatever the socket is bound to.
  struct sockaddr_ll to = {.sll_family = AF_PACKET, .sll_ifindex = port->ifindex};
  ssize_t sent = sendto(port->fds[socket], frame, length, 0, (struct sockaddr *)&to, sizeof to);
  // The error may be left over from when the interface was down. Reporting it has cleared it.
  if (sent < 0 && errno == ENETDOWN) sent = sendto(port->fds[socket], frame, length, 0, (struct sockaddr *)&to, sizeof to);
  return from_int(env, sent < 0 ? errno : 0);
}

FUNCTION(send_control) { return send_frame(env, info, CONTROL); }

FUNCTION(send_data) { return send_frame(env, info, OUT); }

FUNCTION(set_send_buffer) {
  ARGUMENTS(2);
  Port *port = to_port(env, args[0]);
  if (port) set_buffer_size(port->fds[OUT], SO_SNDBUFFORCE, SO_SNDBUF, to_int(env, args[1]));
  return NULL;
}

// Batches of frames between the sockets and the buffers that JavaScript shares. ../frame-buffers.ts has the layout.
#include <errno.h>
#include <sched.h>
#include <string.h>

#include "addon.h"

enum { MAX_BATCH = 256, CONTROL_BATCH = 16, LOST = -1, TOO_BIG = -2, BAD_OFFLOAD = -3 };

typedef struct {
  int32_t port, at, length;
} Received;

typedef struct {
  int32_t port, head_at, head_length, body_at, body_length, error;
} Outgoing;

static struct {
  uint8_t *bytes;
  size_t byte_count, receive_bytes;
  Received *received;
  size_t received_limit;
  Outgoing *outgoing;
  size_t outgoing_limit;
} shared;

// How much of the shared buffers this batch has filled.
typedef struct {
  size_t frames, bytes;
} Fill;

FUNCTION(share_buffers) {
  ARGUMENTS(5);
  size_t words;
  shared.bytes = to_elements(env, args[0], &shared.byte_count);
  shared.receive_bytes = to_int(env, args[1]);
  shared.received = to_elements(env, args[2], &words);
  shared.received_limit = words * sizeof(int32_t) / sizeof(Received);
  shared.outgoing = to_elements(env, args[3], &words);
  shared.outgoing_limit = words * sizeof(int32_t) / sizeof(Outgoing);
  on_frames = keep_callback(env, args[4]);
  // They must outlive every socket.
  napi_ref kept;
  napi_create_reference(env, args[0], 1, &kept);
  napi_create_reference(env, args[2], 1, &kept);
  napi_create_reference(env, args[3], 1, &kept);
  if (shared.receive_bytes > shared.byte_count || shared.received_limit > MAX_BATCH) {
    napi_throw_range_error(env, NULL, "the buffers do not fit each other");
  }
  return NULL;
}

// Where the next frame goes, with its offload header and a tag's worth before it.
static uint8_t *next_frame(const Fill *fill) { return shared.bytes + fill->bytes + TAG_BYTES + OFFLOAD_BYTES; }

static bool has_room(const Fill *fill, size_t length) {
  return fill->frames < shared.received_limit && next_frame(fill) + length <= shared.bytes + shared.receive_bytes;
}

// A negative `length` says why the frame is missing.
static Received *add_frame(Fill *fill, const Port *port, int32_t length) {
  Received *frame = &shared.received[fill->frames++];
  *frame = (Received){port->id, next_frame(fill) - shared.bytes, length};
  fill->bytes = (frame->at + (length > 0 ? length : 0) + 63) & ~(size_t)63;
  return frame;
}

// The kernel has taken the tag out of the frame. Put it back, so that JavaScript sees the wire.
static void restore_tag(Received *frame, uint16_t tpid, uint16_t tci) {
  uint8_t *start = insert_tag(shared.bytes + frame->at, OFFLOAD_BYTES, tpid, tci) - OFFLOAD_BYTES;
  struct virtio_net_hdr offload;
  memcpy(&offload, start, sizeof offload);
  if (offload.flags & VIRTIO_NET_HDR_F_NEEDS_CSUM) offload.csum_start += TAG_BYTES;
  if (offload.hdr_len) offload.hdr_len += TAG_BYTES;
  memcpy(start, &offload, sizeof offload);
  frame->at -= TAG_BYTES;
  frame->length += TAG_BYTES;
}

// Reads one frame of up to `room` bytes straight from a socket. False if there is none.
static bool read_socket(Port *port, int socket, size_t room, Fill *fill) {
  size_t header = socket == DATA ? OFFLOAD_BYTES : 0;
  uint8_t *bytes = next_frame(fill);
  memset(bytes - OFFLOAD_BYTES, 0, OFFLOAD_BYTES);
  Tag tag;
  ssize_t length = socket == DATA ? read_with_offload(port, bytes - header, header + room, &tag)
                                  : read_untagged(port->fds[socket], bytes, room, &tag);
  // EINVAL: the kernel has dropped a super-frame of a kind that the offload header cannot describe.
  if (length < 0 && errno != EINVAL) return false;
  length = length < 0 ? BAD_OFFLOAD : length - header > room ? TOO_BIG : length - (ssize_t)header;
  Received *frame = add_frame(fill, port, length);
  if (length >= ADDRESS_BYTES && tag.tpid) restore_tag(frame, tag.tpid, tag.tci);
  return true;
}

static void read_control(Port *port, Fill *fill) {
  port->control_ready = false;  // If any are left, the event loop will say so again.
  for (int count = 0; count < CONTROL_BATCH && has_room(fill, MAX_CONTROL_BYTES); count++) {
    if (!read_socket(port, CONTROL, MAX_CONTROL_BYTES, fill)) return;
  }
}

static void read_control_from_ring(Port *port, Fill *fill) {
  port->control_ring_ready = false;
  for (int count = 0; count < CONTROL_BATCH && has_room(fill, MAX_CONTROL_BYTES); count++) {
    memset(next_frame(fill) - OFFLOAD_BYTES, 0, OFFLOAD_BYTES);
    Tag tag;
    ssize_t length = read_control_ring(port, next_frame(fill), &tag);
    if (length < 0) return;
    Received *frame = add_frame(fill, port, length > MAX_CONTROL_BYTES ? TOO_BIG : length);
    if (frame->length >= ADDRESS_BYTES && tag.tpid) restore_tag(frame, tag.tpid, tag.tci);
  }
}

static void read_without_ring(Port *port, Fill *fill) {
  while (port->data_ready && has_room(fill, MAX_FRAME_BYTES)) {
    port->data_ready = read_socket(port, DATA, MAX_FRAME_BYTES, fill);
  }
}

// Frames that did not fit their slots, and wait on the socket in the same order.
typedef struct {
  struct mmsghdr messages[MAX_BATCH];
  struct iovec parts[MAX_BATCH];
  struct {
    Received *frame;
    uint16_t tpid, tci;
  } waiting[MAX_BATCH];
  int count;
} Queued;

static void read_queued(int fd, Queued *queued) {
  int done = 0;
  while (done < queued->count) {
    int count = recvmmsg(fd, queued->messages + done, queued->count - done, MSG_TRUNC, NULL);
    if (count > 0) done += count;
    else if (errno != ENETDOWN) break;
  }
  for (int index = 0; index < queued->count; index++) {
    Received *frame = queued->waiting[index].frame;
    if (frame->length == TOO_BIG) continue;
    if (index >= done || queued->messages[index].msg_len != queued->parts[index].iov_len) frame->length = LOST;
    else if (queued->waiting[index].tpid) restore_tag(frame, queued->waiting[index].tpid, queued->waiting[index].tci);
  }
}

static void read_ring(Port *port, Fill *fill) {
  static Queued queued;
  queued.count = 0;
  for (struct tpacket2_hdr *slot; has_room(fill, MAX_FRAME_BYTES) && (slot = filled_slot(port)); port->slots_read++) {
    size_t length = slot->tp_len > MAX_FRAME_BYTES ? 0 : slot->tp_len;
    uint8_t *bytes = next_frame(fill);
    Received *frame = add_frame(fill, port, length == slot->tp_len ? (int32_t)length : TOO_BIG);
    uint16_t tpid = slot->tp_status & TP_STATUS_VLAN_VALID ? slot->tp_vlan_tpid : 0;

    if (slot->tp_status & TP_STATUS_COPY) {
      int index = queued.count++;
      queued.parts[index] = (struct iovec){bytes - OFFLOAD_BYTES, OFFLOAD_BYTES + length};
      queued.messages[index].msg_hdr = (struct msghdr){.msg_iov = &queued.parts[index], .msg_iovlen = 1};
      queued.waiting[index] = (typeof(*queued.waiting)){frame, tpid, slot->tp_vlan_tci};
    } else if (slot->tp_snaplen < slot->tp_len) {
      frame->length = LOST;  // The socket's queue was full.
    } else {
      memcpy(bytes - OFFLOAD_BYTES, (uint8_t *)slot + slot->tp_mac - OFFLOAD_BYTES, OFFLOAD_BYTES + length);
      if (tpid) restore_tag(frame, tpid, slot->tp_vlan_tci);
    }
    __atomic_store_n(&slot->tp_status, TP_STATUS_KERNEL, __ATOMIC_RELEASE);
    if (++port->next_slot == port->slot_count) port->next_slot = 0;
  }
  if (queued.count > 0) read_queued(port->fds[DATA], &queued);
}

static size_t read_ports(void) {
  Fill fill = {0};
  for (Port *port = TAILQ_FIRST(&ready_ports), *next; port && has_room(&fill, MAX_FRAME_BYTES); port = next) {
    next = TAILQ_NEXT(port, line);
    size_t before = fill.frames;
    if (port->control_ready) read_control(port, &fill);
    if (port->control_ring_ready) read_control_from_ring(port, &fill);
    if (port->ring) read_ring(port, &fill);
    else read_without_ring(port, &fill);
    if (!has_room(&fill, MAX_FRAME_BYTES)) {
      // The next batch starts after the port that filled this one, so a busy port starves no other.
      for (Port *served = NULL; served != port;) {
        served = TAILQ_FIRST(&ready_ports);
        TAILQ_REMOVE(&ready_ports, served, line);
        TAILQ_INSERT_TAIL(&ready_ports, served, line);
      }
    }
    end_visit(port, fill.frames > before);
  }
  return fill.frames;
}

FUNCTION(receive_batch) {
  ARGUMENTS(1);
  size_t frames = read_ports();
  int32_t wait_us = frames == 0 ? to_int(env, args[0]) : 0;
  if (wait_us > 0) {
    uint64_t end_ns = uv_hrtime() + (uint64_t)wait_us * 1000;
    do sched_yield();
    while ((frames = read_ports()) == 0 && uv_hrtime() < end_ns);
  }
  return from_int(env, frames);
}

static bool to_part(struct iovec *part, uint32_t at, uint32_t length) {
  *part = (struct iovec){shared.bytes + at, length};
  return (size_t)at + length <= shared.byte_count;
}

// Sends the frames for one port, from `first` on, in one call unless some are refused. Returns how many were.
static int transmit_port(Outgoing *first, const Outgoing *end) {
  static struct mmsghdr messages[MAX_BATCH];
  static struct iovec parts[MAX_BATCH][2];
  static Outgoing *frames[MAX_BATCH];
  int32_t id = first->port;
  Port *port = find_port(id);
  int count = 0, refused = 0;
  for (Outgoing *frame = first; frame < end && count < MAX_BATCH; frame++) {
    if (frame->port != id || frame->error >= 0) continue;
    if (port && to_part(&parts[count][0], frame->head_at, frame->head_length) &&
        to_part(&parts[count][1], frame->body_at, frame->body_length)) {
      frame->error = 0;
      messages[count].msg_hdr = (struct msghdr){.msg_iov = parts[count], .msg_iovlen = frame->body_length ? 2 : 1};
      frames[count++] = frame;
    } else {
      frame->error = EFAULT;
      refused++;
    }
  }
  for (int done = 0; done < count;) {
    int sent = sendmmsg(port->fds[OUT], messages + done, count - done, 0);
    if (sent > 0) {
      done += sent;
    } else {
      frames[done++]->error = errno;
      refused++;
    }
  }
  return refused;
}

FUNCTION(transmit_batch) {
  ARGUMENTS(1);
  size_t count = (uint32_t)to_int(env, args[0]);
  Outgoing *end = shared.outgoing + (count < shared.outgoing_limit ? count : shared.outgoing_limit);
  int refused = 0;
  for (Outgoing *frame = shared.outgoing; frame < end; frame++) frame->error = -1;  // not tried yet
  for (Outgoing *frame = shared.outgoing; frame < end; frame++) {
    if (frame->error < 0) refused += transmit_port(frame, end);
  }
  return from_int(env, refused);
}

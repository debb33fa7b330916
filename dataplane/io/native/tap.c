// Single frames as they were on the wire: for control frames, and for captures.
#include <arpa/inet.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "addon.h"

// A capture holds the largest MTU or ordinary super-frame, behind an Ethernet header and two tags.
enum { TAP_BUFFER_BYTES = 8 << 20, MAX_CAPTURED_BYTES = 65536 + 22 };

typedef struct {
  Watch *watch;
  Callback on_frames;
} Tap;

// Moves the addresses, and `lead_bytes` before them, back to make room. Returns the frame's new start.
uint8_t *insert_tag(uint8_t *frame, size_t lead_bytes, uint16_t tpid, uint16_t tci) {
  uint16_t tag[] = {htons(tpid), htons(tci)};
  memmove(frame - lead_bytes - TAG_BYTES, frame - lead_bytes, lead_bytes + ADDRESS_BYTES);
  memcpy(frame - TAG_BYTES + ADDRESS_BYTES, tag, sizeof tag);
  return frame - TAG_BYTES;
}

// The kernel keeps a frame's 802.1Q tag apart. Returns the whole length, even if cut short.
ssize_t read_untagged(int fd, uint8_t *bytes, size_t room, Tag *tag) {
  _Alignas(struct cmsghdr) uint8_t control[CMSG_SPACE(sizeof(struct tpacket_auxdata))];
  struct iovec part = {bytes, room};
  struct msghdr message = {.msg_iov = &part, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};
  ssize_t length = recvmsg(fd, &message, MSG_TRUNC);
  struct cmsghdr *header = length < ADDRESS_BYTES ? NULL : CMSG_FIRSTHDR(&message);
  const struct tpacket_auxdata *auxiliary = header ? (void *)CMSG_DATA(header) : NULL;
  bool tagged = auxiliary && auxiliary->tp_status & TP_STATUS_VLAN_VALID;
  *tag = tagged ? (Tag){auxiliary->tp_vlan_tpid, auxiliary->tp_vlan_tci} : (Tag){0};
  return length;
}

static void on_readable(Watch *watch) { call_back(&((Tap *)watch->owner)->on_frames); }

static void free_tap(napi_env env, void *tap, void *hint) {
  if (!((Tap *)tap)->watch) free(tap);
}

static Tap *to_open_tap(napi_env env, napi_value handle) {
  void *tap = NULL;
  napi_get_value_external(env, handle, &tap);
  return tap && ((Tap *)tap)->watch ? tap : NULL;
}

FUNCTION(open_tap) {
  ARGUMENTS(2);
  int fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (fd < 0 || set_int_option(fd, SOL_PACKET, PACKET_AUXDATA, 1) ||
      bind_packet_socket(fd, to_int(env, args[0]), ETH_P_ALL)) {
    throw_errno(env, "packet socket");
    if (fd >= 0) close(fd);
    return NULL;
  }
  set_buffer_size(fd, SO_RCVBUFFORCE, SO_RCVBUF, TAP_BUFFER_BYTES);
  Tap *tap = malloc(sizeof *tap);
  *tap = (Tap){watch_socket(env, fd, on_readable, tap), keep_callback(env, args[1])};
  napi_value handle = NULL;
  napi_create_external(env, tap, free_tap, NULL, &handle);
  return handle;
}

FUNCTION(read_tap) {
  ARGUMENTS(1);
  static uint8_t bytes[TAG_BYTES + MAX_CAPTURED_BYTES];
  Tap *tap = to_open_tap(env, args[0]);
  uint8_t *frame = bytes + TAG_BYTES;
  Tag tag = {0};
  ssize_t length = tap ? read_untagged(tap->watch->fd, frame, MAX_CAPTURED_BYTES, &tag) : -1;
  if (tag.tpid) {
    frame = insert_tag(frame, 0, tag.tpid, tag.tci);
    length += TAG_BYTES;
  }
  napi_value buffer = NULL;
  if (length >= 0) napi_create_buffer_copy(env, length < MAX_CAPTURED_BYTES ? length : MAX_CAPTURED_BYTES, frame, NULL, &buffer);
  return buffer;
}

FUNCTION(write_tap) {
  ARGUMENTS(2);
  Tap *tap = to_open_tap(env, args[0]);
  size_t length;
  const void *frame = to_elements(env, args[1], &length);
  return send(tap ? tap->watch->fd : -1, frame, length, 0) < 0 ? throw_errno(env, "send") : NULL;
}

FUNCTION(close_tap) {
  ARGUMENTS(1);
  Tap *tap = to_open_tap(env, args[0]);
  if (!tap) return NULL;
  watch_close(tap->watch);
  tap->watch = NULL;
  napi_delete_reference(env, tap->on_frames.function);
  return NULL;
}

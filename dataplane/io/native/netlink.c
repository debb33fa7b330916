// Netlink sockets. Their bytes are read and written in ../netlink.ts.
#include <errno.h>
#include <linux/netlink.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "addon.h"

// The kernel fills a dump's datagrams up to the size of the reader's buffer, but to no more than this.
enum { DUMP_BYTES = 32 << 10, EVENT_BUFFER_BYTES = 1 << 20 };

FUNCTION(open_netlink) {
  ARGUMENTS(2);
  struct sockaddr_nl address = {.nl_family = AF_NETLINK, .nl_groups = to_int(env, args[1])};
  int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, to_int(env, args[0]));
  if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof address) < 0) {
    throw_errno(env, "netlink");
    if (fd >= 0) close(fd);
    return NULL;
  }
  set_int_option(fd, SOL_NETLINK, NETLINK_EXT_ACK, 1);
  set_int_option(fd, SOL_NETLINK, NETLINK_CAP_ACK, 1);
  if (address.nl_groups) set_buffer_size(fd, SO_RCVBUFFORCE, SO_RCVBUF, EVENT_BUFFER_BYTES);
  return from_int(env, fd);
}

FUNCTION(read_netlink) {
  ARGUMENTS(1);
  int fd = to_int(env, args[0]);
  static uint8_t *bytes;
  static ssize_t room;
  struct sockaddr_nl sender;
  ssize_t length;
  do {
    length = recv(fd, NULL, 0, MSG_PEEK | MSG_TRUNC);
    if (length > room) bytes = realloc(bytes, room = length > DUMP_BYTES ? length : DUMP_BYTES);
    if (length >= 0) length = recvfrom(fd, bytes, room, 0, (struct sockaddr *)&sender, &(socklen_t){sizeof sender});
    if (length < 0) return errno == EAGAIN ? NULL : throw_errno(env, "netlink");
  } while (sender.nl_pid != 0);
  napi_value buffer = NULL;
  napi_create_buffer_copy(env, length, bytes, NULL, &buffer);
  return buffer;
}

typedef struct {
  int fd;
  size_t length;
  uint8_t bytes[];
} Request;

static int send_request(void *argument) {
  Request *request = argument;
  int error = send(request->fd, request->bytes, request->length, 0) < 0 ? errno : 0;
  free(request);
  return error;
}

FUNCTION(send_netlink) {
  ARGUMENTS(3);
  size_t length;
  const void *bytes = to_elements(env, args[1], &length);
  Request *request = malloc(sizeof *request + length);
  request->fd = to_int(env, args[0]);
  request->length = length;
  memcpy(request->bytes, bytes, length);
  in_background(env, send_request, request, args[2]);
  return NULL;
}

static void on_readable(Watch *watch) {
  announce_frames();  // Those that came before their link went down are still good.
  if (!uv_is_closing((uv_handle_t *)&watch->poll)) call_back(watch->owner);
}

FUNCTION(watch_netlink) {
  ARGUMENTS(2);
  Callback *on_events = malloc(sizeof *on_events);
  *on_events = keep_callback(env, args[1]);
  Watch *watch = watch_socket(env, to_int(env, args[0]), on_readable, on_events);
  watch->keeps_error = true;
  uv_unref((uv_handle_t *)&watch->poll);
  napi_value handle = NULL;
  napi_create_external(env, watch, NULL, NULL, &handle);
  return handle;
}

FUNCTION(unwatch_netlink) {
  ARGUMENTS(1);
  Watch *watch = NULL;
  napi_get_value_external(env, args[0], (void **)&watch);
  napi_delete_reference(env, ((Callback *)watch->owner)->function);
  free(watch->owner);
  watch_close(watch);
  return NULL;
}

// Interfaces and network namespaces. Netlink's bytes are read and written in ../netlink.ts.
#include <errno.h>
#include <linux/ethtool.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "addon.h"

enum { EVENT_BUFFER_BYTES = 1 << 20 };

static Watch *events;
static Callback on_events;

static napi_value read_netlink(napi_env env, int fd) {
  static uint8_t bytes[1 << 15];
  ssize_t length = recv(fd, bytes, sizeof bytes, MSG_DONTWAIT);
  if (length < 0) return errno == EAGAIN ? NULL : throw_errno(env, "netlink");
  napi_value buffer = NULL;
  napi_create_buffer_copy(env, length, bytes, NULL, &buffer);
  return buffer;
}

// The kernel answers within the call that asks.
FUNCTION(netlink_request) {
  ARGUMENTS(1);
  size_t length;
  const void *request = to_elements(env, args[0], &length);
  int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
  if (fd < 0) return throw_errno(env, "netlink");
  napi_value reply = send(fd, request, length, 0) < 0 ? throw_errno(env, "netlink") : read_netlink(env, fd);
  close(fd);
  return reply;
}

static void on_readable(Watch *watch) { call_back(&on_events); }

FUNCTION(watch_links) {
  ARGUMENTS(1);
  struct sockaddr_nl address = {.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK};
  int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
  if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof address) < 0) {
    throw_errno(env, "netlink");
    if (fd >= 0) close(fd);
    return NULL;
  }
  set_buffer_size(fd, SO_RCVBUFFORCE, SO_RCVBUF, EVENT_BUFFER_BYTES);
  on_events = keep_callback(env, args[0]);
  events = watch_socket(env, fd, on_readable, NULL);
  uv_unref((uv_handle_t *)&events->poll);
  return NULL;
}

FUNCTION(read_link_events) { return events ? read_netlink(env, events->fd) : NULL; }

FUNCTION(is_half_duplex) {
  ARGUMENTS(1);
  struct ethtool_cmd settings = {.cmd = ETHTOOL_GSET};
  struct ifreq request = {.ifr_data = (void *)&settings};
  napi_get_value_string_utf8(env, args[0], request.ifr_name, sizeof request.ifr_name, NULL);
  int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  bool half = fd >= 0 && ioctl(fd, SIOCETHTOOL, &request) == 0 && settings.duplex == DUPLEX_HALF;
  if (fd >= 0) close(fd);
  napi_value result = NULL;
  napi_get_boolean(env, half, &result);
  return result;
}

FUNCTION(new_network) { return unshare(CLONE_NEWNET) < 0 ? throw_errno(env, "unshare") : NULL; }

FUNCTION(enter_network) {
  ARGUMENTS(1);
  return setns(to_int(env, args[0]), CLONE_NEWNET) < 0 ? throw_errno(env, "setns") : NULL;
}

// Node-API plumbing, and the table of what JavaScript sees.
#include "addon.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int32_t to_int(napi_env env, napi_value value) {
  int32_t result = 0;
  napi_get_value_int32(env, value, &result);
  return result;
}

napi_value from_int(napi_env env, int32_t value) {
  napi_value result = NULL;
  napi_create_int32(env, value, &result);
  return result;
}

void *to_elements(napi_env env, napi_value typed_array, size_t *count) {
  void *elements = NULL;
  *count = 0;
  napi_get_typedarray_info(env, typed_array, NULL, count, &elements, NULL, NULL);
  return elements;
}

napi_value throw_errno(napi_env env, const char *call) {
  char code[32], message[128];
  int error = errno;
  snprintf(message, sizeof message, "%s: %s", call, strerror(error));
  napi_throw_error(env, uv_err_name_r(-error, code, sizeof code), message);
  return NULL;
}

int set_int_option(int fd, int level, int name, int value) {
  return setsockopt(fd, level, name, &value, sizeof value);
}

// Only real root may pass the system's limit. Anyone else gets as much as that allows.
void set_buffer_size(int fd, int forced_name, int name, int bytes) {
  if (set_int_option(fd, SOL_SOCKET, forced_name, bytes) < 0) set_int_option(fd, SOL_SOCKET, name, bytes);
}

int bind_packet_socket(int fd, int ifindex, int protocol) {
  struct sockaddr_ll address = {.sll_family = AF_PACKET, .sll_protocol = htons(protocol), .sll_ifindex = ifindex};
  return bind(fd, (struct sockaddr *)&address, sizeof address);
}

Callback keep_callback(napi_env env, napi_value function) {
  Callback callback = {.env = env};
  napi_create_reference(env, function, 1, &callback.function);
  return callback;
}

void call_back(const Callback *callback) {
  napi_env env = callback->env;
  napi_handle_scope scope;
  napi_value function, global, result;
  napi_open_handle_scope(env, &scope);
  napi_get_reference_value(env, callback->function, &function);
  napi_get_global(env, &global);
  if (napi_make_callback(env, NULL, global, function, 0, NULL, &result) == napi_pending_exception) {
    napi_get_and_clear_last_exception(env, &result);
    napi_fatal_exception(env, result);
  }
  napi_close_handle_scope(env, scope);
}

static void on_poll(uv_poll_t *poll, int status, int events) {
  Watch *watch = poll->data;
  if (status < 0) {
    // libuv stops watching a socket that has an error, as each has when its interface goes down.
    // A netlink socket's error says that events were lost, so its reader must be the one to see it.
    int error;
    if (!watch->keeps_error) getsockopt(watch->fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    watch_resume(watch);
  }
  watch->readable(watch);
}

Watch *watch_socket(napi_env env, int fd, void (*readable)(Watch *), void *owner) {
  uv_loop_t *loop;
  napi_get_uv_event_loop(env, &loop);
  Watch *watch = malloc(sizeof *watch);
  *watch = (Watch){.fd = fd, .readable = readable, .owner = owner};
  uv_poll_init(loop, &watch->poll, fd);
  watch->poll.data = watch;
  watch_resume(watch);
  return watch;
}

void watch_resume(Watch *watch) { uv_poll_start(&watch->poll, UV_READABLE, on_poll); }

static void free_watch(uv_handle_t *handle) { free(handle->data); }

void watch_end(Watch *watch) { uv_close((uv_handle_t *)&watch->poll, free_watch); }

void watch_close(Watch *watch) {
  watch_end(watch);
  close(watch->fd);
}

NAPI_MODULE_INIT() {
  static const napi_property_descriptor functions[] = {
      {"shareBuffers", .method = share_buffers},
      {"receive", .method = receive_batch},
      {"transmit", .method = transmit_batch},
      {"sumBytes", .method = sum_bytes},
      {"openPort", .method = open_port},
      {"bindPort", .method = bind_port},
      {"closePort", .method = close_port},
      {"sendControl", .method = send_control},
      {"sendData", .method = send_data},
      {"setSendBuffer", .method = set_send_buffer},
      {"takeLosses", .method = take_losses},
      {"useFilterProgram", .method = use_filter_program},
      {"isDrained", .method = is_drained},
      {"startReading", .method = start_reading},
      {"mutePort", .method = mute_port},
      {"unmutePorts", .method = unmute_ports},
      {"finishBackground", .method = finish_background},
      {"openNetlink", .method = open_netlink},
      {"readNetlink", .method = read_netlink},
      {"sendNetlink", .method = send_netlink},
      {"watchNetlink", .method = watch_netlink},
      {"unwatchNetlink", .method = unwatch_netlink},
      {"isHalfDuplex", .method = is_half_duplex},
      {"newNetwork", .method = new_network},
      {"enterNetwork", .method = enter_network},
      {"bpf", .method = bpf_call},
      {"bpfInBackground", .method = bpf_in_background},
      {"addressOf", .method = address_of},
      {"mapMemory", .method = map_memory},
      {"openTap", .method = open_tap},
      {"readTap", .method = read_tap},
      {"writeTap", .method = write_tap},
      {"closeTap", .method = close_tap},
      {"setSlice", .method = set_slice},
      {"returnFreedMemory", .method = return_freed_memory},
      {"reserveDescriptors", .method = reserve_descriptors},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}

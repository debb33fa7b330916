// The line of ports that may have frames, so that a batch costs the same however many ports are idle.
#include "addon.h"

// Looking at a ring costs less than being woken for it, so one that has just had a frame stays in line this long.
enum { LINGER_MS = 1500 };

ReadyPorts ready_ports = TAILQ_HEAD_INITIALIZER(ready_ports);
Callback on_frames;

// Runs when the event loop has named every readable socket, so that all of them share one batch.
static uv_check_t after_poll;

void announce_frames(void) {
  if (!uv_is_active((uv_handle_t *)&after_poll)) return;
  uv_check_stop(&after_poll);
  call_back(&on_frames);
}

static void on_check(uv_check_t *check) { announce_frames(); }

void join_line(Port *port) {
  if (!port->in_line) TAILQ_INSERT_TAIL(&ready_ports, port, line);
  port->in_line = true;
  if (!after_poll.loop) uv_check_init(port->data->poll.loop, &after_poll);
  uv_check_start(&after_poll, on_check);
}

static void on_data(Watch *watch) {
  Port *port = watch->owner;
  port->data_ready = true;
  if (!port->ring || filled_slot(port)) join_line(port);
}

static void on_control(Watch *watch) {
  ((Port *)watch->owner)->control_ready = true;
  join_line(watch->owner);
}

static void unmute(Port *port) {
  if (port->muted) watch_resume(port->data);
  port->muted = false;
}

static void leave_line(Port *port) {
  unmute(port);
  if (port->in_line) TAILQ_REMOVE(&ready_ports, port, line);
  port->in_line = false;
}

void end_visit(Port *port, bool had_frames) {
  uint64_t now_ms = uv_now(port->data->poll.loop);
  if (had_frames) port->last_frame_ms = now_ms;
  if (port->ring ? now_ms - port->last_frame_ms > LINGER_MS : !port->data_ready) leave_line(port);
}

void stop_reading(Port *port) {
  if (!port->data) return;
  leave_line(port);
  unwatch_ring(port);
  watch_end(port->data);
  watch_end(port->control);
  close_control_ring(port);
}

FUNCTION(start_reading) {
  ARGUMENTS(1);
  Port *port = to_port(env, args[0]);
  if (!port) return NULL;
  port->data = watch_socket(env, port->fds[DATA], on_data, port);
  port->control = watch_socket(env, port->fds[CONTROL], on_control, port);
  watch_ring(port);
  return NULL;
}

FUNCTION(mute_port) {
  ARGUMENTS(1);
  Port *port = find_port(to_int(env, args[0]));
  if (!port || !port->in_line || port->muted) return NULL;
  uv_poll_stop(&port->data->poll);
  port->muted = true;
  return NULL;
}

FUNCTION(unmute_ports) {
  Port *port;
  TAILQ_FOREACH(port, &ready_ports, line) unmute(port);
  return NULL;
}

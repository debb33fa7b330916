// The bpf() system call. Its arguments, and the programs, are written in ../../kernel/.
#include <errno.h>
#include <linux/bpf.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "addon.h"

typedef struct {
  int command, result;
  union bpf_attr attributes;
  pthread_t thread;
} Call;

static Call to_call(napi_env env, const napi_value *args) {
  Call call = {.command = to_int(env, args[0])};
  size_t length;
  const void *attributes = to_elements(env, args[1], &length);
  memset(&call.attributes, 0, sizeof call.attributes);
  memcpy(&call.attributes, attributes, length < sizeof call.attributes ? length : sizeof call.attributes);
  return call;
}

static void *make_call(void *data) {
  Call *call = data;
  // The verifier gives up when a signal is pending.
  do call->result = syscall(SYS_bpf, call->command, &call->attributes, sizeof call->attributes);
  while (call->result < 0 && errno == EAGAIN);
  if (call->result < 0) call->result = -errno;
  return NULL;
}

FUNCTION(bpf_call) {
  ARGUMENTS(2);
  Call call = to_call(env, args);
  make_call(&call);
  return from_int(env, call.result);
}

static int await_call(void *data) {
  Call *call = data;
  pthread_join(call->thread, NULL);
  int result = call->result;
  free(call);
  return result;
}

// On a thread of its own, which starts in the caller's network namespace. A background thread may be in any.
FUNCTION(bpf_in_background) {
  ARGUMENTS(3);
  Call *call = malloc(sizeof *call);
  *call = to_call(env, args);
  if ((errno = pthread_create(&call->thread, NULL, make_call, call))) {
    throw_errno(env, "thread");
    free(call);
  } else {
    in_background(env, await_call, call, args[2]);
  }
  return NULL;
}

FUNCTION(address_of) {
  ARGUMENTS(1);
  size_t length;
  napi_value address = NULL;
  napi_create_bigint_uint64(env, (uintptr_t)to_elements(env, args[0], &length), &address);
  return address;
}

static void unmap(napi_env env, void *memory, void *bytes) { munmap(memory, (size_t)bytes); }

FUNCTION(map_memory) {
  ARGUMENTS(2);
  size_t bytes = to_int(env, args[1]);
  void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, to_int(env, args[0]), 0);
  if (memory == MAP_FAILED) return throw_errno(env, "mmap");
  napi_value buffer = NULL;
  napi_create_external_arraybuffer(env, memory, bytes, unmap, (void *)bytes, &buffer);
  return buffer;
}

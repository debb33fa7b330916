// The Internet checksum's sum over a payload, which the compiler does with vector instructions.
#include <arpa/inet.h>
#include <string.h>

#include "addon.h"

FUNCTION(sum_bytes) {
  ARGUMENTS(3);
  size_t size, at = (uint32_t)to_int(env, args[1]), length = (uint32_t)to_int(env, args[2]);
  const uint8_t *bytes = to_elements(env, args[0], &size);
  if (at > size || length > size - at) {
    napi_throw_range_error(env, NULL, "the bytes to sum are outside the buffer");
    return NULL;
  }
  // In the machine's byte order, swapped once at the end: RFC 1071, section 2 B.
  uint64_t sum = 0;
  uint32_t word;
  for (size_t index = 0; index < length / sizeof word; index++) {
    memcpy(&word, bytes + at + index * sizeof word, sizeof word);
    sum += word;
  }
  uint32_t rest = 0;
  memcpy(&rest, bytes + at + length - length % sizeof word, length % sizeof word);
  sum += rest;
  while (sum >> 16) sum = (sum & 0xffff) + (sum >> 16);
  return from_int(env, ntohs(sum));
}

// Interfaces and network namespaces.
#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "addon.h"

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

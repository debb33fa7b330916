// The benchmark's 60-byte traffic, on eth0. Addresses are 02:00:00:<side>:<number of 2 bytes>.
//
//   load teach SIDE ADDRESSES            one broadcast from each address, at a gentle pace
//   load blast MS ADDRESSES              from side 1's addresses to side 2's, as fast as one core can; prints the count
//   load udp MS                          the same as UDP from 10.1.0.1, to 4,096 addresses and ports that no host has
//   load flood MS                        as blast, to the broadcast address
//   load stream INTERVAL_US              prints "ready", and the numbers of the frames that it sends until its input ends
//   load listen FRAMES                   prints "ready", and then the numbers of that many frames, unless time runs out
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum { FRAME_BYTES = 60, BATCH = 64, PROBE = 0x88b5, NUMBER_AT = 14, PATIENCE_US = 15000000 };

static int64_t now_us(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static int open_eth0(int protocol) {
  struct sockaddr_ll address = {AF_PACKET, htons(protocol), if_nametoindex("eth0")};
  int fd = socket(AF_PACKET, SOCK_RAW, 0);
  if (fd >= 0 && bind(fd, (struct sockaddr *)&address, sizeof address) == 0) return fd;
  perror("eth0");
  exit(1);
}

static void write_header(uint8_t *frame, int from_side, int number) {
  uint8_t header[] = {2, 0, 0, 3 - from_side, number >> 8, number, 2, 0, 0, from_side, number >> 8, number,
                      PROBE >> 8, PROBE & 255};
  memcpy(frame, header, sizeof header);
}

static void teach(int side, int addresses) {
  int fd = open_eth0(0);
  uint8_t frame[FRAME_BYTES] = {0};
  for (int number = 0; number < addresses; number++) {
    write_header(frame, side, number);
    memset(frame, 0xff, 6);
    send(fd, frame, sizeof frame, 0);
    if (number % 16 == 15) usleep(500);
  }
}

static void write_udp(uint8_t *frame, int flow) {
  uint8_t ip[] = {8, 0, 0x45, 0, 0, 28, 0, 0, 0, 0, 64, 17, 0, 0, 10, 1, 0, 1, 10, 2, flow >> 8, flow};
  uint8_t udp[] = {0, 9, 0x80 | flow >> 8, flow, 0, 8, 0, 0};
  memcpy(frame + 12, ip, sizeof ip);
  memcpy(frame + 12 + sizeof ip, udp, sizeof udp);
}

enum Kind { UNICAST, UDP, BROADCAST };

static void blast(int ms, int addresses, enum Kind kind) {
  static uint8_t frames[BATCH][FRAME_BYTES];
  static struct iovec parts[BATCH];
  static struct mmsghdr messages[BATCH];
  int fd = open_eth0(0);
  for (int index = 0; index < BATCH; index++) {
    parts[index] = (struct iovec){frames[index], FRAME_BYTES};
    messages[index].msg_hdr = (struct msghdr){.msg_iov = &parts[index], .msg_iovlen = 1};
  }
  long long made = 0, sent = 0;
  for (int64_t end = now_us() + ms * 1000LL; now_us() < end;) {
    for (int index = 0; index < BATCH; index++) {
      // A stride that is prime visits every address, and not in the order in which they were learned.
      write_header(frames[index], 1, made++ * 7919 % addresses);
      if (kind == UDP) write_udp(frames[index], made * 7919 % 4096);
      if (kind == BROADCAST) memset(frames[index], 0xff, 6);
    }
    int count = sendmmsg(fd, messages, BATCH, 0);
    if (count > 0) sent += count;
  }
  printf("%lld\n", sent);
}

// Each frame's number is its time in intervals, so a late sender does not shorten an outage.
static void stream(int interval_us) {
  int fd = open_eth0(0);
  uint8_t frame[FRAME_BYTES] = {0};
  write_header(frame, 1, 0);
  puts("ready");
  fflush(stdout);
  int64_t start = now_us();
  for (uint32_t number = 1; poll(&(struct pollfd){STDIN_FILENO, POLLIN}, 1, 0) == 0; number++) {
    int64_t due = start + (int64_t)number * interval_us;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){due / 1000000, due % 1000000 * 1000}, NULL);
    number = (now_us() - start) / interval_us;
    memcpy(frame + NUMBER_AT, &number, sizeof number);
    send(fd, frame, sizeof frame, 0);
    printf("%u\n", number);
  }
}

// It sleeps while the frames queue up, so that it takes next to no processor time from the switches.
static int listen_for(int frames) {
  int fd = open_eth0(PROBE);
  setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &(int){64 << 20}, sizeof(int));
  puts("ready");
  fflush(stdout);
  uint8_t frame[FRAME_BYTES];
  for (int64_t end = now_us() + PATIENCE_US; frames > 0 && now_us() < end;) {
    usleep(350000);
    for (; recv(fd, frame, sizeof frame, MSG_DONTWAIT) > 0; frames--) {
      uint32_t number;
      memcpy(&number, frame + NUMBER_AT, sizeof number);
      printf("%u\n", number);
    }
  }
  return frames > 0;
}

int main(int count, char **args) {
  if (count < 3) return 2;
  int first = atoi(args[2]), second = count > 3 ? atoi(args[3]) : 1;
  if (strcmp(args[1], "teach") == 0) teach(first, second);
  else if (strcmp(args[1], "blast") == 0) blast(first, second, UNICAST);
  else if (strcmp(args[1], "udp") == 0) blast(first, 1, UDP);
  else if (strcmp(args[1], "flood") == 0) blast(first, 1, BROADCAST);
  else if (strcmp(args[1], "stream") == 0) stream(first);
  else return listen_for(first);
  return 0;
}

/*
 * `launcher SOCKET FILTER PROGRAM...` runs a program under a seccomp filter, whose listener it sends to vbus.
 * `launcher` alone stands by with that listener. src/exec/syscalls/index.ts has the other end.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#define STANDBY_LISTENER 3
#define CLOSING_MS 100
#define MAX_INSTRUCTIONS 256
/* Well above the number of calls between two of those that vbus reports. */
#define MAX_UNREPORTED_CALLS 16384
/* From Linux 5.19. Once vbus has taken a call, a signal handler can no longer make it fail with EINTR. */
#define WAIT_KILLABLE (1UL << 5)

enum { STATUS_REFUSED = 2, STATUS_NOT_RUNNABLE = 126, STATUS_NOT_FOUND = 127 };

static const char *const NEEDS =
    "It needs Linux 5.14 or later, and a sandbox that allows seccomp. "
    "Or give the program the port's own path, with no alias and no --syscalls";

static _Noreturn void refuse(const char *cause, const char *remedy) {
  fprintf(stderr, "vbus: the program was not run, as its system calls cannot be supervised: %s (%s). %s\n", cause,
          strerror(errno), remedy);
  exit(STATUS_REFUSED);
}

/* The filter comes as hexadecimal bytes. */
static int install_filter(const char *text) {
  static struct sock_filter instructions[MAX_INSTRUCTIONS];
  size_t size = 0;
  for (; size < sizeof instructions && text[2 * size] && text[2 * size + 1]; size++) {
    char digits[] = {text[2 * size], text[2 * size + 1], 0};
    ((unsigned char *)instructions)[size] = (unsigned char)strtoul(digits, NULL, 16);
  }
  struct sock_fprog filter = {.len = (unsigned short)(size / sizeof *instructions), .filter = instructions};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) != 0) refuse("the kernel refused no_new_privs", NEEDS);
  unsigned long flags = SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_SPEC_ALLOW;
  long listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags | WAIT_KILLABLE, &filter);
  if (listener < 0 && errno == EINVAL) listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &filter);
  if (listener < 0 && errno == EBUSY) {
    refuse("the kernel refused a second seccomp supervisor", "Run it outside the `vbus exec` or sandbox that has one");
  }
  if (listener < 0) refuse("the kernel refused the seccomp filter", NEEDS);
  return (int)listener;
}

static void send_listener(int listener, const char *path) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
  _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof listener)] = {0};
  struct msghdr message = {
      .msg_name = &address, .msg_namelen = sizeof address, .msg_control = control, .msg_controllen = sizeof control};
  struct cmsghdr *header = CMSG_FIRSTHDR(&message);
  *header = (struct cmsghdr){.cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS, .cmsg_len = CMSG_LEN(sizeof listener)};
  memcpy(CMSG_DATA(header), &listener, sizeof listener);
  int sender = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  int failed = sender < 0 || sendmsg(sender, &message, 0) < 0;
  close(listener);
  if (failed) refuse("vbus could not be reached", "Check `ulimit -n` and the folder in TMPDIR");
  close(sender);
}

/* Opens a name that only vbus can serve, which takes all that serving a port takes. */
static void check_supervisor(const char *socket_path) {
  char name[PATH_MAX];
  snprintf(name, sizeof name, "%s.check", socket_path);
  long fd = syscall(SYS_openat, AT_FDCWD, name, O_RDONLY | O_CLOEXEC);
  if (fd < 0 && errno == ENOENT) {
    errno = EPERM;
    refuse("the kernel refused vbus the program's memory",
           "Set `sysctl kernel.yama.ptrace_scope` to 1 or 0, and let the sandbox allow process_vm_readv");
  }
  if (fd < 0) refuse("the kernel refused vbus's answer", NEEDS);
}

static void let_through(__u64 id) {
  struct seccomp_notif_resp answer = {.id = id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE};
  ioctl(STANDBY_LISTENER, SECCOMP_IOCTL_NOTIF_SEND, &answer);
}

/*
 * With no listener, every filtered call would fail. So once vbus has gone, this lets through those of any process left.
 * A call that vbus had taken is not offered again, and would wait for ever. Linux numbers calls in order, and vbus
 * writes the first number and some later ones here, so every number that such a call can have is answered.
 */
static int stand_by(void) {
  __u64 first = 0, latest = 0;
  if (fread(&first, sizeof first, 1, stdin) == 1) latest = first;
  for (__u64 id; fread(&id, sizeof id, 1, stdin) == 1;) latest = id;
  struct pollfd waiting = {.fd = STANDBY_LISTENER, .events = POLLIN};
  /* The ports of a killed vbus may close a moment after its pipe, and until then a drain would succeed. */
  poll(NULL, 0, CLOSING_MS);
  if (poll(&waiting, 1, 0) > 0 && (waiting.revents & POLLHUP)) return 0;
  for (__u64 id = latest + MAX_UNREPORTED_CALLS; id != first - 1; id--) let_through(id);
  while (poll(&waiting, 1, -1) > 0 && (waiting.revents & POLLIN)) {
    struct seccomp_notif call = {0};
    if (ioctl(STANDBY_LISTENER, SECCOMP_IOCTL_NOTIF_RECV, &call) == 0) let_through(call.id);
  }
  return 0;
}

int main(int count, char **words) {
  if (count < 4) return stand_by();
  send_listener(install_filter(words[2]), words[1]);
  check_supervisor(words[1]);
  execvp(words[3], words + 3);
  int missing = errno == ENOENT;
  const char *reason = missing ? "no such program" : errno == EACCES ? "it is not executable" : strerror(errno);
  fprintf(stderr, "vbus: cannot run %s: %s\n", words[3], reason);
  return missing ? STATUS_NOT_FOUND : STATUS_NOT_RUNNABLE;
}

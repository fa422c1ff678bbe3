/* Finds the real functions and the channel, and notices when vbus has gone. */
#include "library.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

/* A heartbeat older than this is a reason to check that vbus is still there. */
#define SILENCE SECOND
#define CHECK_INTERVAL (100 * MILLISECOND)

static struct real_calls calls;
static struct channel stand_in;
static struct channel *attached;
static char channel_path[64];
static ino_t channel_inode;
static _Atomic bool keeper_is_gone;

/* In older versions of glibc, dlsym finds the oldest version of these, which takes other types. */
static void *find_real(const char *name) {
#ifdef __GLIBC__
  void *current = NULL;
  if (strcmp(name, "pthread_cond_timedwait") == 0) current = dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2");
  if (strncmp(name, "timer_", strlen("timer_")) == 0) current = dlvsym(RTLD_NEXT, name, "GLIBC_2.3.3");
  if (current) return current;
#endif
  return dlsym(RTLD_NEXT, name);
}

/* They are all found at once, since dlsym takes a lock that a signal handler or a new thread must not wait for. */
const struct real_calls *real(void) {
  static bool has_begun;
  if (has_begun) return &calls;
  has_begun = true;
  int errno_before = errno;
#define FIND(name) calls.name = (__typeof__(calls.name))find_real(#name);
  REAL_CALLS(FIND)
  dlerror();
  errno = errno_before;
  return &calls;
}

static struct channel *map_channel(const char *path) {
  if (!path || strlen(path) >= sizeof channel_path) return NULL;
  int fd = (int)real()->syscall(SYS_openat, AT_FDCWD, path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
  if (fd < 0) return NULL;
  struct stat file;
  bool fits = real()->syscall(SYS_fstat, fd, &file) == 0 && file.st_size == sizeof(struct channel);
  struct channel *mapped = fits ? mmap(NULL, sizeof *mapped, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0) : MAP_FAILED;
  real()->syscall(SYS_close, fd);
  if (mapped == MAP_FAILED) return NULL;
  if (mapped->magic != CHANNEL_MAGIC) {
    munmap(mapped, sizeof *mapped);
    return NULL;
  }
  memcpy(channel_path, path, strlen(path) + 1);
  channel_inode = file.st_ino;
  return mapped;
}

static struct channel *real_time_channel(void) {
  for (clockid_t clock = 0; clock < CLOCK_COUNT; clock++) {
    if (is_board_clock(clock)) stand_in.starts[clock] = real_now(clock);
  }
  stand_in.heartbeat = stand_in.starts[CLOCK_MONOTONIC];
  stand_in.is_released = true;
  return &stand_in;
}

/* Another library's constructor may read a clock before this one's has run. */
struct channel *channel(void) {
  if (attached) return attached;
  int errno_before = errno;
  struct channel *mapped = map_channel(getenv(CHANNEL_VARIABLE));
  attached = mapped ? mapped : real_time_channel();
  /* No SA_RESTART: a read with VTIME must come back when the signal ends its wait. */
  struct sigaction action = {.sa_sigaction = on_wake_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  sigfillset(&action.sa_mask);
  real()->sigaction(WAKE_SIGNAL, &action, NULL);
  errno = errno_before;
  return attached;
}

__attribute__((constructor)) static void attach(void) {
  channel();
  take_back_alarm();
}

bool is_released(void) { return keeper_is_gone || channel()->is_released; }

/* The path leads through vbus's own descriptors, so it ends with vbus. */
void check_keeper(int64_t real_time) {
  static _Atomic int64_t checked;
  if (is_released() || real_time - channel()->heartbeat < SILENCE || real_time - checked < CHECK_INTERVAL) return;
  checked = real_time;
  int errno_before = errno;
  struct stat file;
  if (real()->syscall(SYS_newfstatat, AT_FDCWD, channel_path, &file, 0) != 0 || file.st_ino != channel_inode) {
    keeper_is_gone = true;
  }
  errno = errno_before;
}

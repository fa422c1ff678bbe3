/*
 * The memory that vbus shares with a program under `--clock auto`. The program can write anything here, so the keeper
 * only ever writes its own figures, and checks what it reads against the kernel. All times are in nanoseconds.
 */
#pragma once
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>

/* Holds the path of the channel. */
#define CHANNEL_VARIABLE "VBUS_CLOCK"
#define CHANNEL_NAME "vbus-clock"
#define CHANNEL_MAGIC 0x7662757363000001
/* Ends a wait. Java takes SIGRTMAX - 2, Valgrind SIGRTMAX, and most others count up from SIGRTMIN. */
#define WAKE_SIGNAL (SIGRTMAX - 5)

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
#define NEVER INT64_MAX

/* Clock ids below this one have a start in the channel. */
#define CLOCK_COUNT 12
#define WAIT_COUNT 4096
/* A thread's entry is one of this many, from its id modulo WAIT_COUNT on. */
#define WAIT_CHOICES 16
#define MAX_WAITED_FILES 120
#define SOCKET_REPORT_COUNT 1024

/* A thread that is in one of the library's waits. */
struct wait {
  /* 0 while the entry is free. */
  _Atomic int32_t thread;
  /* Over MAX_WAITED_FILES where they do not fit. */
  int32_t file_count;
  int64_t deadline;
  /* An address on the thread's stack, which tells a present wait from one that was left by a jump or an exec. */
  uint64_t frame;
  /* Tells one wait of the thread from the next. */
  uint64_t serial;
  int32_t files[MAX_WAITED_FILES];
};

enum socket_kind {
  SOCKET_LISTENER = 1,
  SOCKET_PAIR,
  SOCKET_UNIX,
  SOCKET_LOOPBACK,
  SOCKET_REMOTE,
  /* Says only that a known socket has been given a timeout, which the kernel counts in real time. */
  SOCKET_GOT_TIMEOUT,
};

struct socket_facts {
  uint64_t inode;
  int32_t kind;
  int32_t process;
  int32_t fd;
  /* A process for SOCKET_UNIX, and else a port. */
  int32_t peer;
  int32_t local_port;
  int32_t has_timeout;
};

struct socket_report {
  _Atomic int32_t is_ready;
  struct socket_facts facts;
};

struct channel {
  uint64_t magic;
  /* What each clock showed when `now` was 0. */
  int64_t starts[CLOCK_COUNT];
  /* Set when vbus has stopped keeping time. Clocks then go on from `now` at the real rate. */
  _Atomic int32_t is_released;

  _Atomic int64_t now;
  /* How far a thread that computes may move `now` by itself: nothing is due before this. */
  _Atomic int64_t horizon;
  /* How far a spin may move `now` by itself, if it has written nothing since its last nap. rules.c says when. */
  _Atomic int64_t nap_horizon;
  /* The real monotonic time at which the keeper last set `now`. */
  _Atomic int64_t heartbeat;
  /* Counts the stretches of work, each of which ends when everyone waits. */
  _Atomic uint64_t stretch;
  /* The processor time that this stretch may use for free. */
  _Atomic int64_t allowance;

  /* Counts the waits that have begun. The keeper sleeps on it, and says so, while the program works. */
  _Alignas(64) _Atomic uint32_t bell;
  _Atomic int32_t keeper_sleeps;

  _Alignas(64) _Atomic uint32_t sockets_begun;
  _Atomic uint32_t sockets_reported;
  struct socket_report sockets[SOCKET_REPORT_COUNT];
  struct wait waits[WAIT_COUNT];
};

/* As in <linux/futex.h>, which not every compiler has at hand. */
enum {
  FUTEX_WAIT,
  FUTEX_WAKE,
  FUTEX_LOCK_PI = 6,
  FUTEX_WAIT_BITSET = 9,
  FUTEX_WAIT_REQUEUE_PI = 11,
  FUTEX_LOCK_PI2 = 13
};
enum { FUTEX_COMMAND_BITS = 0x7f, FUTEX_PRIVATE_FLAG = 0x80, FUTEX_CLOCK_REALTIME = 0x100 };

static inline int is_futex_wait(uint64_t operation) {
  uint64_t command = operation & FUTEX_COMMAND_BITS;
  return command == FUTEX_WAIT || command == FUTEX_LOCK_PI || command == FUTEX_WAIT_BITSET ||
         command == FUTEX_WAIT_REQUEUE_PI || command == FUTEX_LOCK_PI2;
}

/* The most that an allowance can be. A virtual machine that its host holds up can count several ms as work. */
#define MAX_ALLOWANCE (20 * MILLISECOND)

/* The board time that a stretch of work takes. A long one takes all of its cost, and a short one what is not free. */
static inline int64_t time_taken(int64_t cost, int64_t allowance) {
  if (cost > MAX_ALLOWANCE) return cost;
  return cost > allowance ? cost - allowance : 0;
}

static inline int64_t earlier(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t later(int64_t a, int64_t b) { return a > b ? a : b; }

/* Moves time on to `time`, unless it is past it already. */
static inline void raise_time(_Atomic int64_t *now, int64_t time) {
  int64_t seen = *now;
  while (seen < time && !atomic_compare_exchange_weak(now, &seen, time)) {
  }
}

/* Shared by the files of the library that puts a program on board time. docs/board-time.md says how it works. */
#pragma once
#define _GNU_SOURCE
#include <errno.h>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/times.h>
#include <sys/uio.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

#include "channel.h"

/* The assembler name avoids clashes with the headers, which rename and redeclare many of these functions. */
#define REPLACE(result, name, parameters)                                                  \
  __attribute__((visibility("default"))) result replaced_##name parameters __asm__(#name); \
  result replaced_##name parameters

/* Signal handlers use these variables, so they must need no allocation. */
#define PER_THREAD static _Thread_local __attribute__((tls_model("initial-exec")))

#pragma GCC visibility push(hidden)

/* attach.c */

// clang-format off
#define REAL_CALLS(CALL)                                                                                          \
  CALL(syscall) CALL(clock_gettime) CALL(clock_nanosleep) CALL(gettimeofday) CALL(times) CALL(ppoll) CALL(pselect) \
  CALL(epoll_pwait) CALL(read) CALL(write) CALL(writev) CALL(ioctl) CALL(sigaction) CALL(signal) CALL(sigtimedwait) CALL(sem_timedwait)    \
  CALL(pthread_cond_timedwait) CALL(pthread_mutex_timedlock) CALL(pthread_rwlock_timedrdlock)                     \
  CALL(pthread_rwlock_timedwrlock) CALL(pthread_timedjoin_np) CALL(pthread_exit) CALL(cnd_timedwait)              \
  CALL(mtx_timedlock) CALL(mq_timedsend) CALL(mq_timedreceive) CALL(getitimer) CALL(setitimer) CALL(timer_create) \
  CALL(timer_delete) CALL(timer_settime) CALL(timer_gettime) CALL(timer_getoverrun) CALL(timerfd_create)          \
  CALL(timerfd_settime) CALL(timerfd_gettime) CALL(execve) CALL(execvpe) CALL(fexecve) CALL(connect) CALL(listen) \
  CALL(accept4) CALL(socketpair) CALL(setsockopt)
// clang-format on

struct real_calls {
#define DECLARE(name) __typeof__(name) *name;
  REAL_CALLS(DECLARE)
#undef DECLARE
};

/* The functions that the program would have called. */
const struct real_calls *real(void);
/* The memory shared with vbus, or a private stand-in that is released from the start. */
struct channel *channel(void);
/* Whether vbus has gone, so that time runs at the real rate. */
bool is_released(void);
/* Notices if vbus has been killed. */
void check_keeper(int64_t real_time);

/* clocks.c */

int64_t real_now(clockid_t clock);
/* Board time, with the work that this thread has done so far. */
int64_t board_now(void);
/* How often the program has read a clock on this thread. */
uint64_t clock_read_count(void);
/* The thread has come out of a wait, and its work counts from here. */
void start_working(void);
/* False for the clocks of processor time, which stay real. */
bool is_board_clock(clockid_t clock);
bool is_valid_time(const struct timespec *time);
/* NEVER for what is too long to count. */
int64_t to_nanoseconds(const struct timespec *time);
struct timespec to_timespec(int64_t nanoseconds);
struct timeval to_timeval(int64_t nanoseconds);
int64_t deadline_after(int64_t duration);
int64_t deadline_at(clockid_t clock, const struct timespec *time);
/* Never below 0. */
int64_t time_until(int64_t deadline);

/* waits.c */

struct files {
  int count;
  int32_t fds[MAX_WAITED_FILES];
};

void add_file(struct files *files, int fd);
void on_wake_signal(int signal, siginfo_t *info, void *context);

/* A call in the manner of ppoll, which returns 0 when its timeout has passed. */
typedef int masked_call(void *arguments, const struct timespec *timeout, const sigset_t *mask);
/* Makes the call until it returns something else, or the deadline has come. `mask` and `files` may be null. */
int wait_masked(masked_call *call, void *arguments, const struct files *files, int64_t deadline, const sigset_t *mask);

/* A call that takes an absolute time, such as sem_timedwait. Its limit goes to 0 when the deadline comes. */
struct limited_wait {
  int64_t deadline;
  clockid_t clock;
  /* A condition's wait cannot be made again: it could miss a signal in between. */
  bool is_condition;
  const struct files *files;
  struct wait *entry;
  int errno_before;
};

const struct timespec *begin_limited(struct limited_wait *wait);
/*
 * Takes the call's error number, or 0. Returns whether to begin again, and else may correct the error. It leaves errno
 * as it was before the call.
 */
bool end_limited(struct limited_wait *wait, int *error);

/* polls.c */

/* Every open descriptor is below this. It is -1 if /proc does not say. */
int file_table_size(void);

/* sleeps.c */

/* Returns 0, or -1 if a signal came first. With an `fd` other than -1, it returns 1 as soon as that can be read. */
int sleep_until(int64_t deadline, int fd);

/* spins.c */

/* The thread found nothing new in a file, or with -1 in several. Returns the deadline of a nap, or 0 to go on. */
int64_t nap_after_empty_look(int fd);
void end_nap(void);
/* The thread found something new, or else is about to wait. */
void end_spin(bool found);

/* system-calls.c */

/* Waits while `*word` is `value`. */
long wait_on_word(void *word, int operation, uint32_t value, int64_t deadline, long second_word, long bits);

/* timers.c */

struct timer_name {
  enum { NO_TIMER, ALARM, POSIX_TIMER, TIMER_FILE } kind;
  /* A timer_t or a descriptor. */
  intptr_t id;
};

struct timer {
  struct timer_name name;
  clockid_t clock;
  int64_t due;
  int64_t interval;
  /* Expiries that the last signal stood for, or that wait in the file. */
  uint64_t expiries;
  /* For a file: what the kernel holds as its interval, by which any descriptor of it is known. */
  int64_t mark;
};

/* Returns false if the table is full. */
bool add_timer(struct timer_name name, clockid_t clock);
void remove_timer(struct timer_name name);
/* Returns false if there is no such timer. */
bool get_timer(struct timer_name name, struct timer *timer);
/* Finds the setting of a timer file, whichever of its descriptors made it. `kept` is what the kernel has. */
bool get_file_timer(const struct itimerspec *kept, struct timer *timer);
/* Returns false if no thread could be started to fire it. */
bool set_timer(struct timer_name name, int64_t due, int64_t interval);

/* timer-calls.c */

/* An alarm outlives an exec, so the kernel holds it meanwhile. Returns whether there is one. */
bool lend_alarm(void);
void take_back_alarm(void);

#pragma GCC visibility pop

/*
 * Alarms and timers. The kernel's own are never armed. A thread, which starts with the first of them, waits on board
 * time and then has the kernel fire them, so that signals and descriptors behave as they always do.
 */
#include "library.h"

#include <sched.h>

#define MAX_TIMERS 1024
/* As in <linux/timerfd.h>. */
#define SET_EXPIRIES _IOW('T', 0, uint64_t)
/* A file's mark is the real time of its setting plus this, which is an interval that never ends. */
#define MARK_BASE (INT64_C(100) * 365 * 86400 * SECOND)

static struct timer timers[MAX_TIMERS];
static size_t used_count;
static atomic_flag lock = ATOMIC_FLAG_INIT;
static _Atomic uint32_t change_count;
static bool has_thread;
static _Atomic bool main_thread_has_ended;

/* Signal handlers set alarms, so none may run while the lock is held. */
static void take_lock(sigset_t *before) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, before);
  while (atomic_flag_test_and_set(&lock)) sched_yield();
}

static void release_lock(const sigset_t *before) {
  atomic_flag_clear(&lock);
  pthread_sigmask(SIG_SETMASK, before, NULL);
}

static struct timer *find(struct timer_name name) {
  for (size_t index = 0; index < used_count; index++) {
    if (timers[index].name.kind == name.kind && timers[index].name.id == name.id) return &timers[index];
  }
  return NULL;
}

static const struct itimerspec AT_ONCE = {.it_value.tv_nsec = 1};

static void fire_posix_timer(timer_t id) {
  struct itimerspec left = AT_ONCE;
  if (real()->timer_settime(id, 0, &AT_ONCE, NULL) != 0) return;
  while (left.it_value.tv_nsec > 0 && real()->timer_gettime(id, &left) == 0) {
  }
}

static bool has_mark(int fd, int64_t mark) {
  struct itimerspec kept;
  int errno_before = errno;
  bool is_timer = real()->timerfd_gettime(fd, &kept) == 0;
  errno = errno_before;
  return is_timer && to_nanoseconds(&kept.it_interval) == mark;
}

/* Goes to a copy of the descriptor if need be. Returns false if the file has been closed, or set through another. */
static bool follow_file(struct timer *timer) {
  if (has_mark((int)timer->name.id, timer->mark)) return true;
  for (int fd = file_table_size(); fd-- > 0;) {
    if (!has_mark(fd, timer->mark)) continue;
    timer->name.id = fd;
    return true;
  }
  return false;
}

static void mark_file(struct timer *timer) {
  timer->mark = MARK_BASE + real_now(CLOCK_MONOTONIC);
  real()->timerfd_settime((int)timer->name.id, 0, &(struct itimerspec){.it_interval = to_timespec(timer->mark)}, NULL);
}

/* Returns false if there is no longer a file to fire. */
static bool fire_timer_file(struct timer *timer, uint64_t expiries) {
  if (!follow_file(timer)) return false;
  struct pollfd file = {.fd = (int)timer->name.id, .events = POLLIN};
  bool is_unread = real()->ppoll(&file, 1, &(struct timespec){0}, NULL) > 0;
  timer->expiries = expiries + (is_unread ? timer->expiries : 0);
  if (real()->ioctl(file.fd, SET_EXPIRIES, &timer->expiries) == 0) return true;
  /* Not every kernel can set the count. */
  real()->timerfd_settime(file.fd, 0, &(struct itimerspec){to_timespec(timer->mark), AT_ONCE.it_value}, NULL);
  return real()->ppoll(&file, 1, &(struct timespec){.tv_nsec = 10 * MILLISECOND}, NULL) >= 0;
}

static void fire(struct timer *timer, int64_t now) {
  int64_t expiries = timer->interval > 0 ? 1 + (now - timer->due) / timer->interval : 1;
  bool repeats = timer->interval > 0 && timer->interval < NEVER - now;
  timer->due = repeats ? timer->due + expiries * timer->interval : NEVER;
  if (timer->name.kind == TIMER_FILE) {
    if (!fire_timer_file(timer, expiries)) *timer = (struct timer){.due = NEVER};
    return;
  }
  timer->expiries = expiries;
  if (timer->name.kind == ALARM)
    kill(getpid(), SIGALRM);
  else
    fire_posix_timer((timer_t)timer->name.id);
}

static void *fire_timers(void *unused) {
  for (;;) {
    sigset_t before;
    take_lock(&before);
    uint32_t seen = change_count;
    int64_t now = board_now(), next = NEVER;
    for (size_t index = 0; index < used_count; index++) {
      if (timers[index].due <= now) fire(&timers[index], now);
      next = earlier(next, timers[index].due);
    }
    /* A process whose main thread has left ends with its last thread, which must not be this one. */
    bool goes_on = has_thread = next != NEVER || !main_thread_has_ended;
    release_lock(&before);
    if (!goes_on) return unused;
    wait_on_word(&change_count, FUTEX_WAIT | FUTEX_PRIVATE_FLAG, seen, next, 0, 0);
  }
}

static void tell_thread(void) {
  change_count++;
  real()->syscall(SYS_futex, &change_count, FUTEX_WAKE | FUTEX_PRIVATE_FLAG, 1);
}

/* The caller holds the lock, so the thread starts with every signal blocked. */
static bool start_thread(void) {
  pthread_t thread;
  if (pthread_create(&thread, NULL, fire_timers, NULL) != 0) return false;
  pthread_setname_np(thread, "vbus-timers");
  pthread_detach(thread);
  return true;
}

/* A child has none of its parent's alarms and timers. The files stay with the parent's thread until the child sets
 * them. */
static void forget_parent_timers(void) {
  for (size_t index = 0; index < used_count; index++) {
    if (timers[index].name.kind != TIMER_FILE) timers[index].name = (struct timer_name){0};
    timers[index].due = NEVER;
  }
  has_thread = false;
  main_thread_has_ended = false;
  atomic_flag_clear(&lock);
}

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(NULL, NULL, forget_parent_timers); }

bool add_timer(struct timer_name name, clockid_t clock) {
  sigset_t before;
  take_lock(&before);
  struct timer *timer = find(name);
  /* The number was that of another file, which may live on in a copy. */
  if (timer && name.kind == TIMER_FILE && timer->due != NEVER && follow_file(timer)) timer = NULL;
  if (!timer) timer = find((struct timer_name){0});
  if (!timer && used_count < MAX_TIMERS) timer = &timers[used_count++];
  if (timer) *timer = (struct timer){.name = name, .clock = clock, .due = NEVER};
  release_lock(&before);
  return timer != NULL;
}

void remove_timer(struct timer_name name) {
  sigset_t before;
  take_lock(&before);
  struct timer *timer = find(name);
  if (timer) *timer = (struct timer){.due = NEVER};
  release_lock(&before);
}

bool get_timer(struct timer_name name, struct timer *out) {
  sigset_t before;
  take_lock(&before);
  struct timer *timer = find(name);
  if (timer) *out = *timer;
  release_lock(&before);
  return timer != NULL;
}

bool get_file_timer(const struct itimerspec *kept, struct timer *out) {
  int64_t mark = to_nanoseconds(&kept->it_interval);
  if (mark < MARK_BASE) return false;
  *out = (struct timer){.due = NEVER};
  sigset_t before;
  take_lock(&before);
  for (size_t index = 0; index < used_count; index++) {
    if (timers[index].mark == mark) *out = timers[index];
  }
  release_lock(&before);
  return true;
}

bool set_timer(struct timer_name name, int64_t due, int64_t interval) {
  sigset_t before;
  take_lock(&before);
  if (due != NEVER && !has_thread) has_thread = start_thread();
  struct timer *timer = due == NEVER || has_thread ? find(name) : NULL;
  if (timer) *timer = (struct timer){.name = name, .clock = timer->clock, .due = due, .interval = interval};
  if (timer && name.kind == TIMER_FILE) mark_file(timer);
  release_lock(&before);
  tell_thread();
  return timer != NULL;
}

REPLACE(void, pthread_exit, (void *result)) {
  if (real()->syscall(SYS_gettid) == getpid()) {
    main_thread_has_ended = true;
    tell_thread();
  }
  real()->pthread_exit(result);
}

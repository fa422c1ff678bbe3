/*
 * The two ways to wait on board time. Both enter the deadline in the channel, and make the real call with a real
 * timeout that is only a backstop. The keeper sends the wake signal when the deadline comes. It is blocked outside
 * waits.
 */
#include "library.h"

#include <string.h>
#include <ucontext.h>

/* A wait comes up at least this often in real time, to see whether vbus is still there. */
#define BACKSTOP (200 * MILLISECOND)
/* How much later than at the real rate a wait ends if the keeper cannot wake it. */
#define BACKSTOP_MARGIN (10 * MILLISECOND)
/* A condition's backstop is a wake-up that nobody signalled, so it comes only if board time is this far behind. */
#define CONDITION_MARGIN (5 * SECOND)
#define LONGEST_BACKSTOP (365 * 86400 * SECOND)

PER_THREAD volatile int64_t present_deadline;
PER_THREAD struct timespec limit;
/* Alone means that the wake signal interrupted the call itself, and not the handler of a signal that had done so. */
enum waking { NOT_WOKEN, WOKEN, WOKEN_ALONE };
PER_THREAD volatile sig_atomic_t waking;
PER_THREAD uint64_t serial;

void add_file(struct files *files, int fd) {
  if (files->count < MAX_WAITED_FILES) files->fds[files->count] = fd;
  files->count++;
}

/* The C library reads the limit again after a signal, and so reports a true timeout. */
void on_wake_signal(int signal, siginfo_t *info, void *context) {
  (void)info;
  waking = sigismember(&((ucontext_t *)context)->uc_sigmask, signal) ? WOKEN_ALONE : WOKEN;
  if (channel()->now >= present_deadline || is_released()) limit = (struct timespec){0};
}

static struct wait *claim_entry(int32_t thread) {
  struct wait *waits = channel()->waits;
  for (int choice = 0; choice < WAIT_CHOICES; choice++) {
    struct wait *entry = &waits[(thread + choice) % WAIT_COUNT];
    int32_t owner = 0;
    if (atomic_compare_exchange_strong(&entry->thread, &owner, thread) || owner == thread) return entry;
  }
  return NULL;
}

/* A wait that finds no entry is unknown to the keeper, which then keeps to the real rate. */
static struct wait *enter(int64_t deadline, const struct files *files, const void *frame) {
  present_deadline = deadline;
  waking = NOT_WOKEN;
  struct wait *entry = claim_entry((int32_t)real()->syscall(SYS_gettid));
  if (!entry) return NULL;
  entry->deadline = deadline;
  entry->frame = (uintptr_t)frame;
  /* It must not start over after an exec. */
  entry->serial = serial = serial ? serial + 1 : (uint64_t)real_now(CLOCK_MONOTONIC);
  entry->file_count = files ? files->count : 0;
  if (files) memcpy(entry->files, files->fds, earlier(files->count, MAX_WAITED_FILES) * sizeof(int32_t));
  struct channel *shared = channel();
  shared->bell++;
  if (shared->keeper_sleeps && atomic_exchange(&shared->keeper_sleeps, false)) {
    real()->syscall(SYS_futex, &shared->bell, FUTEX_WAKE, 1);
  }
  return entry;
}

static enum waking leave(struct wait *entry) {
  if (entry) entry->thread = 0;
  /* If this wait was in a signal handler, the one that it interrupted has lost its entry and must begin again. */
  limit = (struct timespec){0};
  /* Nor may that one take this wait's waking for its own, and so hide the signal from the program. */
  enum waking was = waking;
  waking = NOT_WOKEN;
  start_working();
  return was;
}

static int64_t backstop(int64_t remaining, bool is_condition) {
  remaining = earlier(remaining, LONGEST_BACKSTOP);
  if (remaining == 0 || is_released()) return remaining;
  return is_condition ? remaining + CONDITION_MARGIN : earlier(remaining + BACKSTOP_MARGIN, BACKSTOP);
}

int wait_masked(masked_call *call, void *arguments, const struct files *files, int64_t deadline, const sigset_t *mask) {
  /* Signals come only during the call, so that none slips between two rounds without ending the wait. */
  sigset_t all, before, during;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  during = mask ? *mask : before;
  sigdelset(&during, WAKE_SIGNAL);
  int errno_before = errno, result;
  for (bool is_last = false; !is_last;) {
    int64_t remaining = time_until(deadline);
    struct timespec timeout = to_timespec(backstop(remaining, false));
    struct wait *entry = enter(deadline, files, __builtin_frame_address(0));
    result = call(arguments, &timeout, &during);
    if (leave(entry) == WOKEN_ALONE && result < 0 && errno == EINTR) result = 0;
    if (result >= 0) errno = errno_before;
    is_last = result != 0 || remaining == 0 || (!files && time_until(deadline) == 0);
  }
  sigaddset(&before, WAKE_SIGNAL);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return result;
}

static void mask_wake_signal(int how) {
  sigset_t wake;
  sigemptyset(&wake);
  sigaddset(&wake, WAKE_SIGNAL);
  pthread_sigmask(how, &wake, NULL);
}

const struct timespec *begin_limited(struct limited_wait *wait) {
  wait->errno_before = errno;
  mask_wake_signal(SIG_UNBLOCK);
  int64_t timeout = backstop(time_until(wait->deadline), wait->is_condition);
  wait->entry = enter(wait->deadline, wait->files, wait);
  limit = to_timespec(timeout > 0 ? real_now(wait->clock) + timeout : 0);
  return &limit;
}

bool end_limited(struct limited_wait *wait, int *error) {
  mask_wake_signal(SIG_BLOCK);
  bool was_woken = leave(wait->entry) != NOT_WOKEN;
  errno = wait->errno_before;
  if (*error != ETIMEDOUT && !(*error == EINTR && was_woken)) return false;
  *error = time_until(wait->deadline) == 0 ? ETIMEDOUT : 0;
  return *error == 0 && !wait->is_condition;
}

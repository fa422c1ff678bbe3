/*
 * Waits that take an absolute time. Each must be replaced: the kernel would compare board time with its own, and wait
 * out all of board time's lead.
 */
#include "library.h"

/*
 * The body of a function that returns an error number. `call` makes the real call with `limit`, which counts on
 * `real_clock`. A time that is not valid goes to it unchanged, to get the usual error.
 */
#define WAIT(clock, until, real_clock, condition, call)                                            \
  const struct timespec *limit = (until);                                                          \
  if (!can_time_lock(clock)) return EINVAL;                                                        \
  if (!is_valid_time(limit)) return call;                                                          \
  struct limited_wait wait = {deadline_at(clock, limit), real_clock, .is_condition = (condition)}; \
  int error;                                                                                       \
  do {                                                                                             \
    limit = begin_limited(&wait);                                                                  \
    error = call;                                                                                  \
  } while (end_limited(&wait, &error));                                                            \
  return error

static bool can_time_lock(clockid_t clock) { return clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC; }

static int error_of(long result) { return result < 0 ? errno : 0; }

static int fail_with(int error) {
  if (error) errno = error;
  return error ? -1 : 0;
}

/* Conditions */

/* No function tells a condition's clock, so this finds the bit in which two fresh ones differ. */
static clockid_t clock_of(const pthread_cond_t *condition) {
  pthread_cond_t plain, monotonic;
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  pthread_cond_init(&plain, &attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(&monotonic, &attributes);
  for (size_t index = 0; index < sizeof plain; index++) {
    int bit = ((unsigned char *)&plain)[index] ^ ((unsigned char *)&monotonic)[index];
    if (bit) return ((const unsigned char *)condition)[index] & bit ? CLOCK_MONOTONIC : CLOCK_REALTIME;
  }
  return CLOCK_REALTIME;
}

REPLACE(int, pthread_cond_timedwait,
        (pthread_cond_t * condition, pthread_mutex_t *mutex, const struct timespec *until)) {
  clockid_t clock = clock_of(condition);
  WAIT(clock, until, clock, true, real()->pthread_cond_timedwait(condition, mutex, limit));
}

REPLACE(int, pthread_cond_clockwait,
        (pthread_cond_t * condition, pthread_mutex_t *mutex, clockid_t clock, const struct timespec *until)) {
  WAIT(clock, until, clock_of(condition), true, real()->pthread_cond_timedwait(condition, mutex, limit));
}

/* Locks and joins. Each has a form that names its clock, and one that counts on CLOCK_REALTIME. */

#define LOCK(timed_name, clock_name, type)                                                 \
  REPLACE(int, clock_name, (type * lock, clockid_t clock, const struct timespec *until)) { \
    WAIT(clock, until, CLOCK_REALTIME, false, real()->timed_name(lock, limit));            \
  }                                                                                        \
  REPLACE(int, timed_name, (type * lock, const struct timespec *until)) {                  \
    return replaced_##clock_name(lock, CLOCK_REALTIME, until);                             \
  }

LOCK(pthread_mutex_timedlock, pthread_mutex_clocklock, pthread_mutex_t)
LOCK(pthread_rwlock_timedrdlock, pthread_rwlock_clockrdlock, pthread_rwlock_t)
LOCK(pthread_rwlock_timedwrlock, pthread_rwlock_clockwrlock, pthread_rwlock_t)

REPLACE(int, pthread_clockjoin_np, (pthread_t thread, void **result, clockid_t clock, const struct timespec *until)) {
  WAIT(clock, until, CLOCK_REALTIME, false, real()->pthread_timedjoin_np(thread, result, limit));
}

REPLACE(int, pthread_timedjoin_np, (pthread_t thread, void **result, const struct timespec *until)) {
  return replaced_pthread_clockjoin_np(thread, result, CLOCK_REALTIME, until);
}

/* Semaphores and message queues */

static int wait_for_semaphore(sem_t *semaphore, clockid_t clock, const struct timespec *until) {
  WAIT(clock, until, CLOCK_REALTIME, false, error_of(real()->sem_timedwait(semaphore, limit)));
}

REPLACE(int, sem_clockwait, (sem_t * semaphore, clockid_t clock, const struct timespec *until)) {
  return fail_with(wait_for_semaphore(semaphore, clock, until));
}

REPLACE(int, sem_timedwait, (sem_t * semaphore, const struct timespec *until)) {
  return fail_with(wait_for_semaphore(semaphore, CLOCK_REALTIME, until));
}

static int send_message(mqd_t queue, const char *bytes, size_t size, unsigned priority, const struct timespec *until) {
  WAIT(CLOCK_REALTIME, until, CLOCK_REALTIME, false,
       error_of(real()->mq_timedsend(queue, bytes, size, priority, limit)));
}

REPLACE(int, mq_timedsend,
        (mqd_t queue, const char *bytes, size_t size, unsigned priority, const struct timespec *until)) {
  return fail_with(send_message(queue, bytes, size, priority, until));
}

/* `size` is the room on the way in, and the message's length on the way out. */
static int receive_message(mqd_t queue, char *bytes, ssize_t *size, unsigned *priority, const struct timespec *until) {
  size_t room = *size;
  WAIT(CLOCK_REALTIME, until, CLOCK_REALTIME, false,
       error_of(*size = real()->mq_timedreceive(queue, bytes, room, priority, limit)));
}

REPLACE(ssize_t, mq_timedreceive,
        (mqd_t queue, char *bytes, size_t room, unsigned *priority, const struct timespec *until)) {
  ssize_t size = (ssize_t)room;
  return fail_with(receive_message(queue, bytes, &size, priority, until)) == 0 ? size : -1;
}

/* C11's threads */

static int from_c11(int result) {
  if (result == thrd_success) return 0;
  return result == thrd_timedout ? ETIMEDOUT : EINVAL;
}

static int to_c11(int error) {
  if (error == 0) return thrd_success;
  return error == ETIMEDOUT ? thrd_timedout : thrd_error;
}

static int wait_for_c11_condition(cnd_t *condition, mtx_t *mutex, const struct timespec *until) {
  WAIT(CLOCK_REALTIME, until, CLOCK_REALTIME, true, from_c11(real()->cnd_timedwait(condition, mutex, limit)));
}

static int wait_for_c11_mutex(mtx_t *mutex, const struct timespec *until) {
  WAIT(CLOCK_REALTIME, until, CLOCK_REALTIME, false, from_c11(real()->mtx_timedlock(mutex, limit)));
}

REPLACE(int, cnd_timedwait, (cnd_t * condition, mtx_t *mutex, const struct timespec *until)) {
  return to_c11(wait_for_c11_condition(condition, mutex, until));
}

REPLACE(int, mtx_timedlock, (mtx_t * mutex, const struct timespec *until)) {
  return to_c11(wait_for_c11_mutex(mutex, until));
}

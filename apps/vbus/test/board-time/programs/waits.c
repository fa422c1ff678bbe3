/*
 * Makes each kind of wait last 100 s, and prints its name and the seconds that it took, or -1 for a wrong result.
 * Board time first gets a day's lead, which a wait that was left to the kernel would sit out.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/times.h>
#include <sys/wait.h>
#include <termios.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

#define SPAN (&(struct timespec){.tv_sec = 100})
#define UNTIL(clock) (&(struct timespec[]){in_100_s(clock)}[0])
#define CHECK(name, is_right)                              \
  do {                                                     \
    double start = now();                                  \
    bool holds = (is_right);                               \
    printf("%s %.2f\n", name, holds ? now() - start : -1); \
  } while (false)

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static struct timespec in_100_s(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  time.tv_sec += 100;
  return time;
}

static bool timed_out(long result) { return result == -1 && errno == ETIMEDOUT; }

static void check_sleeps(void) {
  CHECK("sleep", sleep(100) == 0);
  CHECK("usleep", usleep(100000000) == 0);
  CHECK("nanosleep", nanosleep(SPAN, NULL) == 0);
  CHECK("thrd_sleep", thrd_sleep(SPAN, NULL) == 0);
  CHECK("clock_nanosleep", clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, UNTIL(CLOCK_REALTIME), NULL) == 0);
  CHECK("SYS_clock_nanosleep",
        syscall(SYS_clock_nanosleep, CLOCK_BOOTTIME, TIMER_ABSTIME, UNTIL(CLOCK_BOOTTIME), 0) == 0);
  CHECK("raw_clock", clock_nanosleep(CLOCK_MONOTONIC_RAW, 0, SPAN, NULL) == ENOTSUP && sleep(100) == 0);
  time_t day = time(NULL);
  clock_t ticks = times(NULL), used = clock();
  CHECK("time", sleep(100) == 0 && (time(NULL) - day) / 2 == 50);
  CHECK("times", sleep(100) == 0 && (times(NULL) - ticks) / sysconf(_SC_CLK_TCK) == 200);
  CHECK("clock", sleep(100) == 0 && clock() - used < CLOCKS_PER_SEC);
}

static void check_files(void) {
  int ends[2], epoll = epoll_create1(0);
  if (pipe(ends) != 0) return;
  struct pollfd entry = {.fd = ends[0], .events = POLLIN};
  struct epoll_event event = {.events = EPOLLIN};
  struct timeval span = {.tv_sec = 100};
  fd_set set;
  FD_ZERO(&set);
  FD_SET(ends[0], &set);
  epoll_ctl(epoll, EPOLL_CTL_ADD, ends[0], &event);
  CHECK("poll", poll(&entry, 1, 100000) == 0);
  CHECK("ppoll", ppoll(&entry, 1, SPAN, NULL) == 0);
  CHECK("select", select(ends[0] + 1, &set, NULL, NULL, &span) == 0 && !FD_ISSET(ends[0], &set) && !timerisset(&span));
  CHECK("pselect", pselect(0, NULL, NULL, NULL, SPAN, NULL) == 0);
  CHECK("epoll_wait", epoll_wait(epoll, &event, 1, 100000) == 0);
  fd_set sets[2] = {0};
  FD_SET(ends[0], &sets[0]);
  FD_SET(ends[1], &sets[1]);
  CHECK("select_past_set", pselect(1 << 20, sets, NULL, NULL, SPAN, NULL) == 0 && FD_ISSET(ends[1], &sets[1]));
  CHECK("select_spares_next",
        pselect(2 * FD_SETSIZE, sets, NULL, NULL, SPAN, NULL) == 0 && FD_ISSET(ends[1], &sets[1]));
}

/* A driver that tries again on EINTR would never see its timeout if that were left in errno. */
static bool reads_time_out_cleanly(void) {
  const char *path = getenv("VBUS_PORT_EZHR17EN");
  struct termios settings;
  int port = path ? open(path, O_RDWR | O_NOCTTY) : -1;
  if (port < 0 || tcgetattr(port, &settings) != 0) return false;
  cfmakeraw(&settings);
  settings.c_cc[VMIN] = 0;
  settings.c_cc[VTIME] = 250;
  tcsetattr(port, TCSANOW, &settings);
  char byte;
  errno = 0;
  for (int count = 0; count < 4; count++) {
    if (read(port, &byte, 1) != 0 || errno != 0) return false;
  }
  return true;
}

static pthread_mutex_t held = PTHREAD_MUTEX_INITIALIZER, mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t written = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static mtx_t c11_held;
static sem_t semaphore;

static void *hold_locks(void *unused) {
  pthread_mutex_lock(&held);
  pthread_rwlock_wrlock(&written);
  (void)mtx_lock(&c11_held);
  sem_post(&semaphore);
  sleep(1000000);
  return unused;
}

static void *signal_later(void *unused) {
  sleep(100);
  pthread_cond_signal(&condition);
  return unused;
}

static void check_conditions(void) {
  pthread_t thread;
  pthread_cond_t monotonic;
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(&monotonic, &attributes);
  pthread_mutex_lock(&mutex);
  CHECK("cond_timedwait", pthread_cond_timedwait(&condition, &mutex, UNTIL(CLOCK_REALTIME)) == ETIMEDOUT);
  CHECK("cond_monotonic", pthread_cond_timedwait(&monotonic, &mutex, UNTIL(CLOCK_MONOTONIC)) == ETIMEDOUT);
  CHECK("cond_clockwait",
        pthread_cond_clockwait(&condition, &mutex, CLOCK_MONOTONIC, UNTIL(CLOCK_MONOTONIC)) == ETIMEDOUT);
  CHECK("cond_wrong_clock",
        pthread_cond_timedwait(&condition, &mutex, UNTIL(CLOCK_MONOTONIC)) == ETIMEDOUT && sleep(100) == 0);
  pthread_create(&thread, NULL, signal_later, NULL);
  CHECK("cond_signalled", pthread_cond_timedwait(&condition, &mutex, &(struct timespec){.tv_sec = INT64_MAX}) == 0);
  cnd_t c11_condition;
  mtx_t c11_mutex;
  if (cnd_init(&c11_condition) || mtx_init(&c11_mutex, mtx_plain) || mtx_lock(&c11_mutex)) return;
  CHECK("cnd_timedwait", cnd_timedwait(&c11_condition, &c11_mutex, UNTIL(CLOCK_REALTIME)) == thrd_timedout);
}

static void check_locks(void) {
  pthread_t holder;
  uint32_t word = 0;
  sem_init(&semaphore, 0, 0);
  (void)mtx_init(&c11_held, mtx_timed);
  pthread_create(&holder, NULL, hold_locks, NULL);
  sem_wait(&semaphore);
  CHECK("sem_timedwait", timed_out(sem_timedwait(&semaphore, UNTIL(CLOCK_REALTIME))));
  CHECK("sem_clockwait", timed_out(sem_clockwait(&semaphore, CLOCK_MONOTONIC, UNTIL(CLOCK_MONOTONIC))));
  CHECK("sem_wrong_clock",
        sem_clockwait(&semaphore, CLOCK_BOOTTIME, UNTIL(CLOCK_BOOTTIME)) == -1 && errno == EINVAL && sleep(100) == 0);
  CHECK("mutex_timedlock", pthread_mutex_timedlock(&held, UNTIL(CLOCK_REALTIME)) == ETIMEDOUT);
  CHECK("mutex_clocklock", pthread_mutex_clocklock(&held, CLOCK_MONOTONIC, UNTIL(CLOCK_MONOTONIC)) == ETIMEDOUT);
  CHECK("timedrdlock", pthread_rwlock_timedrdlock(&written, UNTIL(CLOCK_REALTIME)) == ETIMEDOUT);
  CHECK("clockwrlock", pthread_rwlock_clockwrlock(&written, CLOCK_MONOTONIC, UNTIL(CLOCK_MONOTONIC)) == ETIMEDOUT);
  CHECK("mtx_timedlock", mtx_timedlock(&c11_held, UNTIL(CLOCK_REALTIME)) == thrd_timedout);
  CHECK("timedjoin", pthread_timedjoin_np(holder, NULL, UNTIL(CLOCK_REALTIME)) == ETIMEDOUT);
  CHECK("futex", timed_out(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, SPAN)));
  CHECK("futex_until", timed_out(syscall(SYS_futex, &word, FUTEX_WAIT_BITSET, 0, UNTIL(CLOCK_MONOTONIC), 0, -1)));
  CHECK("cancelled", pthread_cancel(holder) == 0 && pthread_join(holder, NULL) == 0 && sleep(100) == 0);

  char name[32], message[1];
  (void)snprintf(name, sizeof name, "/vbus-%d", getpid());
  mqd_t queue = mq_open(name, O_RDWR | O_CREAT | O_EXCL, 0600, &(struct mq_attr){.mq_maxmsg = 1, .mq_msgsize = 1});
  mq_unlink(name);
  CHECK("mq_timedreceive", timed_out(mq_timedreceive(queue, message, 1, NULL, UNTIL(CLOCK_REALTIME))));
  CHECK("mq_timedsend",
        mq_send(queue, "", 1, 0) == 0 && timed_out(mq_timedsend(queue, "", 1, 0, UNTIL(CLOCK_REALTIME))));
}

static void do_nothing(int signal) { (void)signal; }
static void sleep_in_handler(int signal) { sleep(signal == SIGALRM ? 10 : 0); }
static void post(union sigval value) { sem_post(value.sival_ptr); }

static bool alarm_ends_exec(void) {
  int status = 0;
  if (fork() == 0) {
    alarm(100);
    execlp("sleep", "sleep", "1000", NULL);
    _exit(1);
  }
  return wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM;
}

static void check_timers(void) {
  struct timespec left;
  (void)signal(SIGALRM, do_nothing);
  CHECK("alarm", alarm(100) == 0 && pause() == -1);
  CHECK("alarm_left", alarm(300) == 0 && sleep(100) == 0 && alarm(0) == 200);
  CHECK("interrupted",
        alarm(100) == 0 && nanosleep(&(struct timespec){.tv_sec = 1000}, &left) == -1 && (left.tv_sec + 1) / 2 == 450);
  CHECK("alarm_exec", alarm_ends_exec());
  (void)signal(SIGALRM, sleep_in_handler);
  CHECK("nested", alarm(20) == 0 && pthread_mutex_timedlock(&mutex, UNTIL(CLOCK_REALTIME)) == ETIMEDOUT);
  CHECK("nested_sleep", alarm(90) == 0 && sleep(1000) > 0);
  CHECK("nested_semaphore", alarm(90) == 0 && sem_timedwait(&semaphore, UNTIL(CLOCK_REALTIME)) == -1 && errno == EINTR);

  sigset_t signals;
  siginfo_t info;
  timer_t timer;
  sigemptyset(&signals);
  sigaddset(&signals, SIGUSR1);
  pthread_sigmask(SIG_BLOCK, &signals, NULL);
  CHECK("sigtimedwait", sigtimedwait(&signals, NULL, SPAN) == -1 && errno == EAGAIN);
  timer_create(CLOCK_REALTIME, &(struct sigevent){.sigev_signo = SIGUSR1, .sigev_value.sival_int = 7}, &timer);
  timer_settime(timer, TIMER_ABSTIME, &(struct itimerspec){.it_value = in_100_s(CLOCK_REALTIME)}, NULL);
  CHECK("timer_signal", sigwaitinfo(&signals, &info) == SIGUSR1 && info.si_code == SI_TIMER && info.si_int == 7);
  struct sigevent event = {
      .sigev_notify = SIGEV_THREAD, .sigev_notify_function = post, .sigev_value.sival_ptr = &semaphore};
  timer_create(CLOCK_MONOTONIC, &event, &timer);
  timer_settime(timer, 0, &(struct itimerspec){.it_value = *SPAN}, NULL);
  CHECK("timer_thread", sem_wait(&semaphore) == 0);

  uint64_t count = 0;
  int file = timerfd_create(CLOCK_MONOTONIC, 0);
  timerfd_settime(file, TFD_TIMER_ABSTIME, &(struct itimerspec){{.tv_sec = 30}, in_100_s(CLOCK_MONOTONIC)}, NULL);
  CHECK("timerfd", read(file, &count, sizeof count) > 0 && count == 1);
  CHECK("timerfd_missed", sleep(100) == 0 && read(file, &count, sizeof count) > 0 && count == 3);

  struct itimerspec setting = {.it_value = *SPAN};
  timerfd_settime(file, 0, &setting, NULL);
  struct pollfd copy = {.fd = dup(file), .events = POLLIN};
  close(file);
  file = timerfd_create(CLOCK_MONOTONIC, 0);
  CHECK("timerfd_copy", timerfd_gettime(copy.fd, &setting) == 0 && (setting.it_value.tv_sec + 1) / 2 == 50 &&
                            setting.it_interval.tv_sec == 0 && poll(&copy, 1, 200000) == 1);
  timerfd_settime(copy.fd, 0, &(struct itimerspec){.it_value.tv_sec = 50}, NULL);
  dup2(copy.fd, file);
  CHECK("timerfd_stopped_by_copy",
        timerfd_settime(file, 0, &(struct itimerspec){0}, NULL) == 0 && poll(&copy, 1, 100000) == 0);
}

int main(void) {
  sigset_t all, before;
  (void)setvbuf(stdout, NULL, _IONBF, 0);
  for (int number = 1; number < NSIG; number++) (void)signal(number, SIG_DFL);
  sleep(86400);
  check_sleeps();
  check_files();
  CHECK("vtime", reads_time_out_cleanly());
  check_conditions();
  check_locks();
  check_timers();
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  CHECK("all_blocked", sleep(100) == 0);
  return 0;
}

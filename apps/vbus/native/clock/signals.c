/* Keeps the wake signal from the program, and puts waits for signals on board time. */
#include "library.h"

/* Some programs reset every handler, and would then die of the wake signal. They are told that it worked. */
REPLACE(int, sigaction, (int signal, const struct sigaction *action, struct sigaction *before)) {
  if (signal != WAKE_SIGNAL) return real()->sigaction(signal, action, before);
  if (before) *before = (struct sigaction){.sa_handler = SIG_IGN};
  return 0;
}

REPLACE(sighandler_t, signal, (int signal, sighandler_t handler)) {
  return signal == WAKE_SIGNAL ? SIG_IGN : real()->signal(signal, handler);
}

/* What `signal` becomes in a program that is built as strict ISO C. */
REPLACE(sighandler_t, __sysv_signal, (int signal, sighandler_t handler)) {
  struct sigaction before, action = {.sa_handler = handler, .sa_flags = SA_RESETHAND | SA_NODEFER};
  return replaced_sigaction(signal, &action, &before) == 0 ? before.sa_handler : SIG_ERR;
}

struct signal_wait {
  sigset_t signals;
  siginfo_t *info;
};

/* sigtimedwait takes no mask, but it can wait for the wake signal as for any other. */
static int call_sigtimedwait(void *arguments, const struct timespec *timeout, const sigset_t *mask) {
  struct signal_wait *wait = arguments;
  sigset_t during, before;
  sigorset(&during, mask, &wait->signals);
  pthread_sigmask(SIG_SETMASK, &during, &before);
  int signal = real()->sigtimedwait(&wait->signals, wait->info, timeout);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return signal == WAKE_SIGNAL || (signal < 0 && errno == EAGAIN) ? 0 : signal;
}

REPLACE(int, sigtimedwait, (const sigset_t *signals, siginfo_t *info, const struct timespec *timeout)) {
  if (!is_valid_time(timeout)) return real()->sigtimedwait(signals, info, timeout);
  struct signal_wait wait = {*signals, info};
  sigaddset(&wait.signals, WAKE_SIGNAL);
  int signal = wait_masked(call_sigtimedwait, &wait, NULL, deadline_after(to_nanoseconds(timeout)), NULL);
  if (signal == 0) errno = EAGAIN;
  return signal == 0 ? -1 : signal;
}

/*
 * When board time may jump, and how far it moves when it may not.
 *
 * Time jumps only if all of these hold:
 *   1. The kernel shows every thread of the program asleep, and none has used the processor during the survey.
 *   2. Each is in a wait of the library, whose deadline is known, or in a call that has no timeout.
 *   3. Every file that one waits on leads to the program itself or to vbus.
 *   4. Nobody has a connection to the outside open.
 *   5. Something is due: a deadline, an event of the boards, or vbus's answer to what it has been sent.
 *   6. vbus has taken in all that the program has sent, and has answered its calls. src/board-time/ sees to that.
 *
 * If the program is one thread, which spins on a port and has written nothing since it was last seen asleep, these
 * still hold after its nap. It then takes the next naps by itself, up to the boards' next event.
 *
 * While a thread runs, time moves by the processor time that the program uses, and never faster than real time. A
 * little work between two waits is free, so that the same program gives the same traffic in every run. In any other
 * case time runs at the real rate, so that a gap in these rules costs speed and not results.
 */
#include "keeper.h"

#include <sys/syscall.h>
#include <time.h>

/* One part in this many of the time that is jumped becomes an allowance for work. */
#define JUMPED_PER_FREE 100
/* Real time that passes while vbus itself stands still counts up to this much. */
#define MAX_OWED (250 * MILLISECOND)
/* An advance waits this long for a program that works, and then passes time without it. */
#define ADVANCE_PATIENCE (50 * MILLISECOND)
/* What comes from outside, such as a call to the control API, can be this late during a spin. */
#define MAX_LONE_NAPS (50 * MILLISECOND)
/* Past this, the boards' arithmetic could no longer tell microseconds apart. */
#define LAST_JUMP (INT64_C(10) * 365 * 86400 * SECOND)

/* Each completes a sentence that starts with the name of a process. */
static const char HAS_NO_LIBRARY[] = "does not use vbus's library: it is static, or was started without LD_PRELOAD";
static const char IS_HIDDEN[] = "could not be watched through /proc";
static const char HAS_TOO_MANY[] = "has more threads or files than vbus can watch";
static const char IS_HELD[] = "was stopped, or waited for the disk";
static const char HAS_REAL_TIMEOUT[] = "waited with a timeout that only the kernel knows";
static const char IS_IN_OTHER_CALL[] = "was in a system call that vbus does not know as a wait";
static const char HAS_NOTHING_DUE[] = "waited with nothing due to happen";
static const char IS_TOO_LATE[] = "went on after ten years of board time";
static const char *const TIE_DOUBTS[] = {
    [TO_UNKNOWN] = "waited on a file or socket whose other end is not known",
    [TO_OUTSIDE_PIPE] = "waited on its standard input or output, or on a named pipe",
    [TO_TERMINAL] = "waited on a terminal or a device",
    [TO_SERVER] = "had a connection open to something outside the run",
};

enum call_kind { OTHER, NO_TIMEOUT, TIMED, READ, WRITE };

static enum call_kind kind_of(const struct call *call) {
  switch (call->number) {
    case SYS_futex:
      if (!is_futex_wait(call->arguments[1])) return OTHER;
      return call->arguments[3] ? TIMED : NO_TIMEOUT;
    case SYS_rt_sigtimedwait: return call->arguments[2] ? TIMED : NO_TIMEOUT;
#ifdef SYS_pause
    case SYS_pause:
#endif
    case SYS_rt_sigsuspend:
    case SYS_wait4:
    case SYS_waitid: return NO_TIMEOUT;
    case SYS_mq_timedsend:
    case SYS_mq_timedreceive: return call->arguments[4] ? TIMED : NO_TIMEOUT;
#ifdef SYS_poll
    case SYS_poll:
    case SYS_select:
    case SYS_epoll_wait:
#endif
    case SYS_ppoll:
    case SYS_pselect6:
    case SYS_epoll_pwait:
    case SYS_nanosleep:
    case SYS_clock_nanosleep: return TIMED;
    case SYS_read:
    case SYS_readv:
    case SYS_recvfrom:
    case SYS_recvmsg:
    case SYS_accept:
    case SYS_accept4: return READ;
    case SYS_write:
    case SYS_writev:
    case SYS_sendto:
    case SYS_sendmsg: return WRITE;
    default: return OTHER;
  }
}

/* Rules 2 and 3 for a wait of the library. */
static const char *doubt_wait(struct thread *thread, const struct wait *wait, struct circumstances circumstances) {
  if (wait->file_count < 0 || wait->file_count > MAX_WAITED_FILES) return HAS_TOO_MANY;
  enum tie tie = TO_PROGRAM;
  for (int index = 0; index < wait->file_count; index++) {
    enum tie other = examine_file(thread->process, wait->files[index], 0).tie;
    if (other > tie) tie = other;
  }
  /* A call to the control API takes no board time, so it cannot time out, even if it is the call that passes time. */
  if (tie == TO_CONTROL_API && circumstances.is_answering) thread->deadline = NEVER;
  return TIE_DOUBTS[tie];
}

/* Rules 2 and 3 for any other call. */
static const char *doubt_call(struct thread *thread, const struct call *call, enum call_kind kind) {
  /* Such a program may have set a real alarm. */
  if (!has_library(thread->process)) return HAS_NO_LIBRARY;
  if (kind == NO_TIMEOUT) return NULL;
  if (kind == TIMED) return HAS_REAL_TIMEOUT;
  if (kind == OTHER) return IS_IN_OTHER_CALL;
  uint64_t room = call->number == SYS_read ? call->arguments[2] : UINT64_MAX;
  struct file file = examine_file(thread->process, (int)call->arguments[0], kind == READ ? room : 0);
  return file.has_timeout && !TIE_DOUBTS[file.tie] ? HAS_REAL_TIMEOUT : TIE_DOUBTS[file.tie];
}

/* Being held is mostly brief, so any other doubt is the better reason. */
static bool has_reason(const struct survey *survey) { return survey->doubt && survey->doubt != IS_HELD; }

/* For a thread that is asleep. Null means that it only waits. Once there is one reason, only its deadline matters. */
static const char *doubt_thread(struct thread *thread, const struct call *call, const struct survey *survey,
                                struct circumstances circumstances) {
  if (call->state != IN_CALL) return call->state == HIDDEN ? IS_HIDDEN : IS_HELD;
  /* A thread still shows its call while it is stopped, is being killed, or waits for a lock of the kernel. */
  bool is_held = !has_reason(survey) && !sleeps_lightly(thread);
  enum call_kind kind = kind_of(call);
  struct wait wait;
  if ((kind != TIMED && kind != READ) || !find_wait(thread, call, &wait)) {
    if (is_held) return IS_HELD;
    return has_reason(survey) ? NULL : doubt_call(thread, call, kind);
  }
  if (wait.serial == thread->woken_serial) return IS_HELD;
  thread->deadline = wait.deadline;
  thread->wait_serial = wait.serial;
  if (has_reason(survey) && !circumstances.is_answering) return NULL;
  const char *reason = doubt_wait(thread, &wait, circumstances);
  return !reason && is_held ? IS_HELD : reason;
}

static void doubt(struct survey *survey, const char *reason, pid_t process) {
  if (!reason || has_reason(survey)) return;
  survey->doubt = reason;
  survey->doubted = process;
}

struct survey survey_tree(struct circumstances circumstances, bool stop_early) {
  struct survey survey = {.deadline = NEVER, .processor_time = take_processor_time()};
  enum listing listing = list_tree();
  survey.is_unsettled = listing == CHANGED;
  if (listing == TOO_LARGE) doubt(&survey, HAS_TOO_MANY, process_count > 0 ? processes[0]->id : 0);
  /* Rule 4. */
  take_socket_reports();
  pid_t connected = find_outside_connection();
  if (connected != 0) doubt(&survey, TIE_DOUBTS[TO_SERVER], connected);
  for (size_t index = 0; index < process_count; index++) processes[index]->was_checked = false;
  for (size_t index = 0; index < thread_count; index++) threads[index]->deadline = NEVER;
  for (size_t index = 0; index < thread_count; index++) {
    struct thread *thread = threads[index];
    struct call call = read_call(thread);
    if (call.state == RUNNING) survey.running = thread;
    if (call.state == RUNNING && stop_early) return survey;
    if ((call.state == ENDED) != thread->has_ended) {
      /* Its parent may not have been told yet. */
      thread->has_ended = call.state == ENDED;
      survey.is_unsettled = true;
      distrust_lists();
    }
    if (call.state == RUNNING || call.state == ENDED) continue;
    doubt(&survey, doubt_thread(thread, &call, &survey, circumstances), thread->process->id);
    survey.deadline = earlier(survey.deadline, thread->deadline);
  }
  /* Rule 1. One thread can wake another that has been seen already, and fall asleep before it is seen itself. */
  int64_t used_meanwhile = take_processor_time();
  survey.processor_time += used_meanwhile;
  survey.is_unsettled |= used_meanwhile > 0 || survey.running;
  if (!survey.is_unsettled) trust_lists();
  return survey;
}

/* The time since everyone last waited. */
static struct {
  int64_t board_start, real_start;
  int64_t cost;
  int64_t allowance;
  int64_t last_look;
  bool was_in_doubt;
} stretch;

static void end_stretch(int64_t now, int64_t real_time) {
  stretch.allowance = later(stretch.allowance - stretch.cost, 0);
  stretch.board_start = now;
  stretch.real_start = stretch.last_look = real_time;
  stretch.cost = 0;
  stretch.was_in_doubt = false;
  channel->allowance = stretch.allowance;
  channel->stretch++;
}

void restart_stretch(int64_t now) {
  take_processor_time();
  stretch.cost = 0;
  stretch.allowance = MAX_ALLOWANCE;
  end_stretch(now, read_clock(CLOCK_MONOTONIC));
}

static int64_t stretch_end(void) { return stretch.board_start + time_taken(stretch.cost, stretch.allowance); }

int64_t time_allowed(struct survey *survey, struct circumstances circumstances, int64_t now) {
  /* Rule 5. */
  pid_t program = process_count > 0 ? processes[0]->id : 0;
  bool is_due = survey->deadline != NEVER || circumstances.has_work || circumstances.is_answering;
  survey->is_idle = !survey->is_unsettled && !survey->doubt && !is_due;
  if (survey->is_idle) doubt(survey, HAS_NOTHING_DUE, program);
  if (now >= LAST_JUMP) doubt(survey, IS_TOO_LATE, program);

  /* A doubt that one look alone has seen may have lasted no time at all. */
  int64_t real_time = read_clock(CLOCK_MONOTONIC);
  bool is_real_rate = survey->doubt && stretch.was_in_doubt;
  stretch.cost += is_real_rate ? earlier(real_time - stretch.last_look, MAX_OWED) : survey->processor_time;
  stretch.cost = earlier(stretch.cost, real_time - stretch.real_start);
  stretch.last_look = real_time;
  stretch.was_in_doubt = survey->doubt;

  if (!survey->is_unsettled && !survey->doubt) {
    end_stretch(now, real_time);
    return circumstances.is_advancing ? NEVER : LAST_JUMP;
  }
  bool is_at_rest = !survey->is_unsettled && has_reason(survey);
  if (circumstances.is_advancing && (is_at_rest || stretch.cost > ADVANCE_PATIENCE)) return NEVER;
  stretch.board_start -= later(stretch_end() - now - MAX_OWED, 0);
  return later(stretch_end(), now);
}

int64_t nap_horizon(const struct survey *survey, int64_t now, int64_t next_event) {
  bool is_alone = thread_count == 1 && !survey->is_unsettled && !survey->doubt && now < LAST_JUMP;
  return is_alone ? earlier(next_event, now + MAX_LONE_NAPS) : 0;
}

void count_time(int64_t now, int64_t time) {
  int64_t jumped = time - later(stretch_end(), now);
  if (jumped <= 0) return;
  stretch.board_start += jumped;
  if (stretch.cost > 0) return;
  stretch.allowance = earlier(stretch.allowance + jumped / JUMPED_PER_FREE, MAX_ALLOWANCE);
  channel->allowance = stretch.allowance;
}

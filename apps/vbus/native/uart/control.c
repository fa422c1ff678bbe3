/*
 * The calls that a pseudo-terminal refuses, or answers without a wire: framing, draining, modem lines and counters.
 * vbus answers them for the rig's ports. Every other descriptor gets the kernel's answer.
 */
#include "uart.h"

#include <linux/serial.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>

/* The kernel's own structures, whose header cannot be included beside <termios.h>. */
struct kernel_termios {
  tcflag_t iflag, oflag, cflag, lflag;
  cc_t line, cc[19];
};

struct kernel_termios2 {
  struct kernel_termios plain;
  unsigned ispeed, ospeed;
};

struct kernel_termio {
  uint16_t iflag, oflag, cflag, lflag;
  cc_t line, cc[8];
};

#define HIGH_HALF 0xffff0000u
#define GET2 _IOR('T', 0x2A, struct kernel_termios2)
#define SET2 _IOW('T', 0x2B, struct kernel_termios2)
#define SETW2 _IOW('T', 0x2C, struct kernel_termios2)
#define SETF2 _IOW('T', 0x2D, struct kernel_termios2)

/* The kernel forces 8 bits and no parity, so other framing is kept in spare bits. See src/ports/pty/framing.ts. */
#define FRAMING (CSIZE | PARENB | PARODD)
#define SPARE_SHIFT 16
#define SPARE_IN_USE (1u << 22)
#define SPARE (FRAMING << SPARE_SHIFT | SPARE_IN_USE)

static tcflag_t hide_framing(tcflag_t flags) {
  if ((flags & (CSIZE | PARENB)) == CS8) return flags & ~SPARE;
  return (flags & ~(FRAMING | SPARE)) | CS8 | PARODD | SPARE_IN_USE | (flags & FRAMING) << SPARE_SHIFT;
}

static tcflag_t show_framing(tcflag_t flags) {
  if (!(flags & SPARE_IN_USE)) return flags;
  if (!(flags & PARODD)) return flags & ~SPARE;
  return (flags & ~(FRAMING | SPARE)) | (flags >> SPARE_SHIFT & FRAMING);
}

static int fail(int error) {
  errno = error;
  return -1;
}

/* Has vbus do its part of a call, ahead of the kernel's. Returns as `ask_vbus` does. */
static int precede(int fd, uint32_t request, struct port *port) {
  return find_port_by_fd(fd, port) ? ask_vbus(port, request, NULL, 0) : NOT_ANSWERED;
}

/* Returns false, with errno set, if the call must fail. */
static bool drain(int fd) {
  struct port port;
  int error = precede(fd, TCSBRK, &port);
  if (error > 0) errno = error;
  return error <= 0;
}

/*
 * The kernel would discard the bytes that vbus has yet to read, which on a real port have long gone out.
 * Returns the queue that is left for the kernel to flush, or -1 for none.
 */
static int flush_output(int fd, int queue) {
  struct port port;
  if ((queue != TCOFLUSH && queue != TCIOFLUSH) || precede(fd, TCFLSH, &port) != 0) return queue;
  return queue == TCIOFLUSH ? TCIFLUSH : -1;
}

REPLACE(int, tcgetattr, (int fd, struct termios *settings)) {
  NEXT(tcgetattr);
  int result = next(fd, settings);
  if (result == 0) settings->c_cflag = show_framing(settings->c_cflag);
  return result;
}

/* vbus looks at the port before and after, so each byte is heard with the settings that it was written under. */
REPLACE(int, tcsetattr, (int fd, int when, const struct termios *settings)) {
  NEXT(tcsetattr);
  struct port port;
  int error = precede(fd, when == TCSADRAIN || when == TCSAFLUSH ? TCSETSW : REQUEST_SYNC, &port);
  if (error == NOT_ANSWERED || !settings) return next(fd, when, settings);
  if (error != 0) return fail(error);
  struct termios hidden = *settings;
  hidden.c_cflag = hide_framing(hidden.c_cflag);
  int result = next(fd, when, &hidden);
  ask_vbus(&port, REQUEST_SYNC, NULL, 0);
  return result;
}

REPLACE(int, tcdrain, (int fd)) {
  NEXT(tcdrain);
  return drain(fd) ? next(fd) : -1;
}

REPLACE(int, tcsendbreak, (int fd, int duration)) {
  NEXT(tcsendbreak);
  return drain(fd) ? next(fd, duration) : -1;
}

REPLACE(int, tcflush, (int fd, int queue)) {
  NEXT(tcflush);
  int left = flush_output(fd, queue);
  return left == queue || left >= 0 ? next(fd, left) : 0;
}

typedef int ioctl_function(int fd, unsigned long request, ...);

static int set_by_ioctl(ioctl_function *next, int fd, uint32_t request, const void *settings, size_t size) {
  struct port port;
  int error = precede(fd, request == TCSETS || request == SET2 ? REQUEST_SYNC : TCSETSW, &port);
  if (error == NOT_ANSWERED || !settings) return next(fd, request, settings);
  if (error != 0) return fail(error);
  struct kernel_termios2 hidden = {0};
  memcpy(&hidden, settings, size);
  hidden.plain.cflag = hide_framing(hidden.plain.cflag);
  int result = next(fd, request, &hidden);
  ask_vbus(&port, REQUEST_SYNC, NULL, 0);
  return result;
}

static int get_by_ioctl(ioctl_function *next, int fd, uint32_t request, struct kernel_termios *settings) {
  int result = next(fd, request, settings);
  if (result == 0) settings->cflag = show_framing(settings->cflag);
  return result;
}

/* The old `struct termio` has the low half of each set of flags, and so none of the spare bits. */
static int get_old_form(ioctl_function *next, int fd, struct kernel_termio *old) {
  int result = next(fd, TCGETA, old);
  struct kernel_termios settings;
  if (result == 0 && get_by_ioctl(next, fd, TCGETS, &settings) == 0) old->cflag = (uint16_t)settings.cflag;
  return result;
}

static int set_old_form(ioctl_function *next, int fd, uint32_t request, const struct kernel_termio *old) {
  struct port port;
  struct kernel_termios settings;
  if (!old || !find_port_by_fd(fd, &port) || get_by_ioctl(next, fd, TCGETS, &settings) != 0)
    return next(fd, request, old);
  settings.iflag = (settings.iflag & HIGH_HALF) | old->iflag;
  settings.oflag = (settings.oflag & HIGH_HALF) | old->oflag;
  settings.cflag = (settings.cflag & HIGH_HALF) | old->cflag;
  settings.lflag = (settings.lflag & HIGH_HALF) | old->lflag;
  memcpy(settings.cc, old->cc, sizeof old->cc);
  return set_by_ioctl(next, fd, request - TCSETA + TCSETS, &settings, sizeof settings);
}

/* The kernel goes first, so that a real port and an unplugged one get its answer. Of these it knows only TIOCOUTQ. */
static int forward(ioctl_function *next, int fd, uint32_t request, void *argument, size_t size, bool is_answer) {
  int errno_before = errno;
  int result = next(fd, request, argument);
  bool is_ours = request == TIOCOUTQ ? result == 0 : result == -1 && (errno == ENOTTY || errno == EINVAL);
  struct port port;
  if (!is_ours || !find_port_by_fd(fd, &port)) return result;
  if (!argument) return fail(EFAULT);
  unsigned char copy[ARGUMENT_BYTES] = {0};
  if (!is_answer) memcpy(copy, argument, size);
  int error = ask_vbus(&port, request, copy, size);
  if (error != 0) return error == NOT_ANSWERED ? result : fail(error);
  if (is_answer) memcpy(argument, copy, size);
  errno = errno_before;
  return 0;
}

REPLACE(int, ioctl, (int fd, unsigned long request, ...)) {
  NEXT(ioctl);
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);

  /* The kernel takes 32 bits, and some callers extend their sign. */
  uint32_t number = (uint32_t)request;
  switch (number) {
    case TCGETS:
    case GET2: return get_by_ioctl(next, fd, number, argument);
    case TCSETS:
    case TCSETSW:
    case TCSETSF: return set_by_ioctl(next, fd, number, argument, sizeof(struct kernel_termios));
    case SET2:
    case SETW2:
    case SETF2: return set_by_ioctl(next, fd, number, argument, sizeof(struct kernel_termios2));
    case TCGETA: return get_old_form(next, fd, argument);
    case TCSETA:
    case TCSETAW:
    case TCSETAF: return set_old_form(next, fd, number, argument);
    case TCSBRK:
    case TCSBRKP:
    case TIOCSBRK: return drain(fd) ? next(fd, request, argument) : -1;
    case TCFLSH: {
      int queue = (int)(intptr_t)argument, left = flush_output(fd, queue);
      return left == queue || left >= 0 ? next(fd, request, (long)left) : 0;
    }
    case TIOCMGET:
    case TIOCOUTQ:
    case TIOCSERGETLSR: return forward(next, fd, number, argument, sizeof(int), true);
    case TIOCMSET:
    case TIOCMBIS:
    case TIOCMBIC: return forward(next, fd, number, argument, sizeof(int), false);
    case TIOCGICOUNT: return forward(next, fd, number, argument, sizeof(struct serial_icounter_struct), true);
    case TIOCGSERIAL: return forward(next, fd, number, argument, sizeof(struct serial_struct), true);
    case TIOCSSERIAL: return forward(next, fd, number, argument, sizeof(struct serial_struct), false);
    default: return next(fd, request, argument);
  }
}

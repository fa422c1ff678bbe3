/*
 * Preloaded by `vbus exec`. A pseudo-terminal has no modem lines, so the kernel answers those calls with ENOTTY and
 * some serial libraries give up. This answers them for the ports named in VBUS_PORT_* variables, and for no others.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <linux/serial.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define PREFIX "VBUS_PORT_"
#define OUTPUTS (TIOCM_DTR | TIOCM_RTS)
/* Always on, so that no client waits for them. */
#define INPUTS (TIOCM_CTS | TIOCM_DSR | TIOCM_CAR)

struct port {
  char *link;
  int outputs;
  int serial_flags;
};

static struct port *ports;
static size_t port_count;

/* The paths are copied at once, because a program may clear its environment later. */
__attribute__((constructor)) static void read_ports(void) {
  size_t variable_count = 0;
  while (environ && environ[variable_count]) variable_count++;
  ports = calloc(variable_count + 1, sizeof *ports);
  for (size_t index = 0; ports && index < variable_count; index++) {
    const char *equals = strchr(environ[index], '=');
    if (!equals || strncmp(environ[index], PREFIX, strlen(PREFIX)) != 0) continue;
    char *link = strdup(equals + 1);
    if (link) ports[port_count++] = (struct port){.link = link, .outputs = OUTPUTS};
  }
}

/* Follows the links each time: after an unplug and a replug they lead to another terminal. */
static struct port *find_port(int fd) {
  struct stat opened, linked;
  if (fstat(fd, &opened) != 0 || !S_ISCHR(opened.st_mode)) return NULL;
  for (size_t index = 0; index < port_count; index++) {
    if (stat(ports[index].link, &linked) == 0 && linked.st_dev == opened.st_dev && linked.st_ino == opened.st_ino) {
      return &ports[index];
    }
  }
  return NULL;
}

static int is_answered(unsigned request) {
  return request == TIOCMGET || request == TIOCMSET || request == TIOCMBIS || request == TIOCMBIC ||
         request == TIOCGSERIAL || request == TIOCSSERIAL;
}

static void answer(struct port *port, unsigned request, void *argument) {
  int *lines = argument;
  struct serial_struct *serial = argument;
  switch (request) {
    case TIOCMGET: *lines = port->outputs | INPUTS; break;
    case TIOCMSET: port->outputs = *lines & OUTPUTS; break;
    case TIOCMBIS: port->outputs |= *lines & OUTPUTS; break;
    case TIOCMBIC: port->outputs &= ~*lines; break;
    /* node-serialport reads and writes the low-latency flag along with the lines. */
    case TIOCGSERIAL: *serial = (struct serial_struct){.flags = port->serial_flags}; break;
    case TIOCSSERIAL: port->serial_flags = serial->flags; break;
  }
}

/* The assembler name avoids a clash with the header, where glibc and musl declare different types. */
int answering_ioctl(int fd, unsigned long request, ...) __asm__("ioctl");
int answering_ioctl(int fd, unsigned long request, ...) {
  static int (*next)(int, unsigned long, ...);
  if (!next) next = dlsym(RTLD_NEXT, "ioctl");

  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);

  int errno_before = errno;
  int result = next(fd, request, argument);
  if (result != -1 || errno != ENOTTY || !argument || !is_answered(request)) return result;

  struct port *port = find_port(fd);
  errno = port ? errno_before : ENOTTY;
  if (!port) return -1;
  answer(port, request, argument);
  return 0;
}

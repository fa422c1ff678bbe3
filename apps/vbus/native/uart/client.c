/*
 * Finds the rig's ports, and asks vbus about them. The ports are the links in the VBUS_PORT_* variables. VBUS_UART has
 * a line for the socket of each vbus above the program, and one for each further file name that a port has.
 */
#include "uart.h"

#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define PORT_PREFIX "VBUS_PORT_"
#define UART_PREFIX "VBUS_UART="

struct strings {
  char **items;
  size_t count;
};

static struct strings links, names, sockets;

static void add(struct strings *strings, const char *item, size_t length) {
  char **items = realloc(strings->items, (strings->count + 1) * sizeof *items);
  if (!items) return;
  strings->items = items;
  items[strings->count] = strndup(item, length);
  if (items[strings->count]) strings->count++;
}

static void add_link(const char *value) {
  const char *slash = value ? strrchr(value, '/') : NULL;
  if (!slash) return;
  add(&links, value + 1, strlen(value + 1));
  add(&names, slash + 1, strlen(slash + 1));
}

static void add_lines(const char *value) {
  for (const char *line = value; *line;) {
    size_t length = strcspn(line, "\n");
    add(*line == '/' ? &sockets : &names, line, length);
    line += length + (line[length] == '\n');
  }
}

/* The values are copied at once, because a program may clear its environment later. */
__attribute__((constructor)) static void read_variables(void) {
  for (char **variable = environ; variable && *variable; variable++) {
    if (**variable != 'V') continue;
    if (strncmp(*variable, PORT_PREFIX, strlen(PORT_PREFIX)) == 0) add_link(strchr(*variable, '='));
    if (strncmp(*variable, UART_PREFIX, strlen(UART_PREFIX)) == 0) add_lines(*variable + strlen(UART_PREFIX));
  }
}

bool is_port_name(const char *base_name) {
  for (size_t index = 0; index < names.count; index++) {
    if (*base_name == *names.items[index] && strcmp(base_name, names.items[index]) == 0) return true;
  }
  return false;
}

/* Follows the links each time: after an unplug and a replug they lead to another terminal. */
static bool find_port(const struct stat *file, struct port *port) {
  for (size_t index = 0; S_ISCHR(file->st_mode) && index < links.count; index++) {
    struct stat linked;
    bool is_seen = stat(links.items[index], &linked) == 0;
    /* A program that has changed its user may be kept from the links. Then vbus is asked about every device. */
    if (is_seen ? linked.st_dev != file->st_dev || linked.st_ino != file->st_ino : errno != EACCES) continue;
    *port = (struct port){.device = file->st_dev, .inode = file->st_ino};
    return true;
  }
  return false;
}

bool find_port_by_fd(int fd, struct port *port) {
  int errno_before = errno;
  struct stat file;
  bool found = sockets.count > 0 && fstat(fd, &file) == 0 && find_port(&file, port);
  errno = errno_before;
  return found;
}

bool find_port_by_path(int from, const char *path, struct port *port) {
  int errno_before = errno;
  struct stat file;
  bool found = sockets.count > 0 && fstatat(from, path, &file, 0) == 0 && find_port(&file, port);
  errno = errno_before;
  return found;
}

/* The answer has the same form, with the result in place of the request. */
struct message {
  struct port port;
  int32_t code;
  int32_t padding;
  unsigned char argument[ARGUMENT_BYTES];
};

/* It waits in `poll`, which `--clock auto` puts on board time. As on a real port, a signal ends only `tcdrain`. */
static int exchange(int connection, const char *path, struct message *message) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (strlen(path) >= sizeof address.sun_path) return NOT_ANSWERED;
  memcpy(address.sun_path, path, strlen(path));
  while (connect(connection, (struct sockaddr *)&address, sizeof address) != 0) {
    if (errno != EINTR) return NOT_ANSWERED;
  }
  if (send(connection, message, sizeof *message, MSG_NOSIGNAL) != sizeof *message) return NOT_ANSWERED;
  struct pollfd waiting = {.fd = connection, .events = POLLIN};
  while (poll(&waiting, 1, -1) < 0) {
    if (errno != EINTR || message->code == TCSBRK) return errno;
  }
  struct message answer;
  /* vbus has died, or dropped the question. The kernel's answer would be a success that never was. */
  if (recv(connection, &answer, sizeof answer, MSG_WAITALL) != sizeof answer) return EIO;
  if (answer.code == 0) *message = answer;
  return answer.code;
}

/* Each question has a connection of its own, so threads, forks and programs that close every descriptor are safe. */
int ask_vbus(const struct port *port, uint32_t request, void *argument, size_t size) {
  int errno_before = errno, cancel_state;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
  struct message message = {.port = *port, .code = (int32_t)request};
  if (size > 0) memcpy(message.argument, argument, size);
  int result = NOT_ANSWERED;
  for (size_t index = 0; result == NOT_ANSWERED && index < sockets.count; index++) {
    int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    result = connection < 0 ? errno : exchange(connection, sockets.items[index], &message);
    if (connection >= 0) close(connection);
  }
  if (result == 0 && size > 0) memcpy(argument, message.argument, size);
  pthread_setcancelstate(cancel_state, NULL);
  errno = errno_before;
  return result;
}

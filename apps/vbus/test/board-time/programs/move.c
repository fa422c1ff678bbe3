/* Blocking reads with VTIME. Usage: move PORT */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <termios.h>
#include <unistd.h>

static int port;

static double now(void) {
  struct timeval time;
  gettimeofday(&time, NULL);
  return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

/* Returns the status byte, or 0 after a timeout. */
static int ask(const char *command) {
  char reply[64];
  if (write(port, command, strlen(command)) < 0) return 0;
  for (size_t length = 0; length < sizeof reply && read(port, reply + length, 1) == 1; length++) {
    if (length > 3 && reply[length] == '\n') return reply[3];
  }
  return 0;
}

int main(int count, char **arguments) {
  struct termios settings;
  port = count > 1 ? open(arguments[1], O_RDWR | O_NOCTTY) : -1;
  if (tcgetattr(port, &settings) != 0) return 1;
  cfmakeraw(&settings);
  settings.c_cc[VMIN] = 0;
  settings.c_cc[VTIME] = 10;
  if (tcsetattr(port, TCSANOW, &settings) != 0 || !ask("/1V1000A600000R\r")) return 1;
  double start = now();
  int polls = 1;
  for (int status; !((status = ask("/1Q\r")) & 0x20); polls++) {
    if (status == 0) return 1;
    usleep(500000);
  }
  double end = now();
  if (ask("/2Q\r")) return 1;
  printf("%f %d %f\n", end - start, polls, now() - end);
  return 0;
}

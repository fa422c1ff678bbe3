/* Asks board 1 who it is with nothing but the C library. */
#include <fcntl.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

static int ask(const char *path) {
  struct termios settings;
  int port = open(path, O_RDWR | O_NOCTTY);
  if (port < 0 || tcgetattr(port, &settings) != 0) return perror(path), 1;
  cfmakeraw(&settings);
  cfsetspeed(&settings, B9600);
  if (tcsetattr(port, TCSANOW, &settings) != 0 || write(port, "/1&\r", 4) != 4) return perror(path), 1;
  char reply[80];
  int length = 0;
  do {
    if (length == (int)sizeof reply || read(port, &reply[length], 1) != 1) return perror(path), 1;
  } while (reply[length++] != '\n');
  printf("%.*s\n", length - 7, reply + 4);
  return 0;
}

/* Finds an FTDI adapter in /dev/serial/by-id with glob(3), and asks board 1 who it is. */
#include <glob.h>

#include "ask-termios.h"

int main(void) {
  glob_t found;
  if (glob("/dev/serial/by-id/usb-FTDI_*", 0, NULL, &found) != 0) return fputs("no adapter\n", stderr), 1;
  return ask(found.gl_pathv[0]);
}

/* Finds an FTDI adapter by its USB id with libserialport, and asks board 1 who it is. Link with -lserialport. */
#include <libserialport.h>
#include <stdio.h>

#define MUST(call) \
  if (!(call)) return fprintf(stderr, "%s failed\n", #call), 1

static int ask(struct sp_port *port) {
  char reply[80];
  int length = 0;
  MUST(sp_open(port, SP_MODE_READ_WRITE) == SP_OK && sp_set_baudrate(port, 9600) == SP_OK);
  MUST(sp_blocking_write(port, "/1&\r", 4, 20000) == 4);
  do {
    MUST(length < (int)sizeof reply && sp_blocking_read(port, &reply[length], 1, 20000) == 1);
  } while (reply[length++] != '\n');
  printf("%.*s\n", length - 7, reply + 4);
  return sp_close(port) != SP_OK;
}

int main(void) {
  struct sp_port **ports;
  MUST(sp_list_ports(&ports) == SP_OK);
  for (; *ports; ports++) {
    int vendor, product;
    if (sp_get_port_usb_vid_pid(*ports, &vendor, &product) != SP_OK) continue;
    if (vendor == 0x0403 && product == 0x6001) return ask(*ports);
  }
  return fputs("no adapter\n", stderr), 1;
}

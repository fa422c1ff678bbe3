/* Finds an FTDI adapter by its USB id with libudev, and asks board 1 who it is. Link with -ludev. */
#include <libudev.h>
#include <string.h>

#include "ask-termios.h"

static int is(const char *text, const char *wanted) { return text && strcmp(text, wanted) == 0; }

int main(void) {
  struct udev *udev = udev_new();
  struct udev_enumerate *search = udev_enumerate_new(udev);
  udev_enumerate_add_match_subsystem(search, "tty");
  udev_enumerate_scan_devices(search);
  struct udev_list_entry *entry;
  udev_list_entry_foreach(entry, udev_enumerate_get_list_entry(search)) {
    struct udev_device *tty = udev_device_new_from_syspath(udev, udev_list_entry_get_name(entry));
    struct udev_device *usb = udev_device_get_parent_with_subsystem_devtype(tty, "usb", "usb_device");
    /* Some programs read udev's properties, and others the USB device's attributes. */
    if (usb && is(udev_device_get_property_value(tty, "ID_VENDOR_ID"), "0403") &&
        is(udev_device_get_sysattr_value(usb, "idProduct"), "6001") &&
        is(udev_device_get_driver(udev_device_get_parent(tty)), "ftdi_sio")) {
      return ask(udev_device_get_devnode(tty));
    }
    udev_device_unref(tty);
  }
  return fputs("no adapter\n", stderr), 1;
}

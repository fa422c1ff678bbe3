/* Prints the COM ports that QueryDosDevice and SetupAPI know. Link with -lsetupapi. */
#include <stdio.h>
#include <windows.h>
/* These need windows.h first. */
#include <initguid.h>
#include <setupapi.h>

DEFINE_GUID(PORTS_CLASS, 0x4d36e978, 0xe325, 0x11ce, 0xbf, 0xc1, 0x08, 0x00, 0x2b, 0xe1, 0x03, 0x18);
DEFINE_GUID(COM_INTERFACE, 0x86e0d1e0, 0x8089, 0x11d0, 0x9c, 0xe4, 0x08, 0x00, 0x3e, 0x30, 0x1f, 0x73);

static void list(const char *label, const GUID *kind, DWORD flags) {
  HDEVINFO set = SetupDiGetClassDevsA(kind, NULL, NULL, DIGCF_PRESENT | flags);
  SP_DEVINFO_DATA device = {.cbSize = sizeof device};
  for (DWORD index = 0; SetupDiEnumDeviceInfo(set, index, &device); index++) {
    char instance[400] = "", hardware[400] = "", friendly[400] = "", port[32] = "";
    DWORD size = sizeof port;
    SetupDiGetDeviceInstanceIdA(set, &device, instance, sizeof instance, NULL);
    SetupDiGetDeviceRegistryPropertyA(set, &device, SPDRP_HARDWAREID, NULL, (BYTE *)hardware, sizeof hardware, NULL);
    SetupDiGetDeviceRegistryPropertyA(set, &device, SPDRP_FRIENDLYNAME, NULL, (BYTE *)friendly, sizeof friendly, NULL);
    HKEY key = SetupDiOpenDevRegKey(set, &device, DICS_FLAG_GLOBAL, 0, DIREG_DEV, KEY_READ);
    RegQueryValueExA(key, "PortName", NULL, NULL, (BYTE *)port, &size);
    printf("%s %s | %s | %s | %s\n", label, port, instance, hardware, friendly);
  }
}

int main(void) {
  static char names[65536];
  char target[400];
  QueryDosDeviceA(NULL, names, sizeof names);
  for (const char *name = names; *name; name += strlen(name) + 1) {
    if (strncmp(name, "COM", 3) == 0 && QueryDosDeviceA(name, target, sizeof target)) printf("dos %s\n", name);
  }
  list("class", &PORTS_CLASS, 0);
  list("interface", &COM_INTERFACE, DIGCF_DEVICEINTERFACE);
  return 0;
}

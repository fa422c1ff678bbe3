/* Asks board 1 who it is through the Win32 API. Build: x86_64-w64-mingw32-gcc -o ask-win32.exe ask-win32.c */
#include <stdio.h>
#include <windows.h>

#define MUST(call) \
  if (!(call)) return printf("%s failed with %lu\n", #call, GetLastError()), 1

int main(int count, char **arguments) {
  MUST(count == 2);
  HANDLE port = CreateFileA(arguments[1], GENERIC_READ | GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0, NULL);
  MUST(port != INVALID_HANDLE_VALUE);

  DCB settings = {.DCBlength = sizeof settings};
  COMMTIMEOUTS timeouts = {.ReadTotalTimeoutConstant = 20000};
  DWORD lines, moved;
  MUST(GetCommState(port, &settings));
  settings.BaudRate = CBR_9600;
  MUST(SetCommState(port, &settings) && SetCommTimeouts(port, &timeouts));
  MUST(EscapeCommFunction(port, CLRDTR) && EscapeCommFunction(port, SETRTS));
  MUST(GetCommModemStatus(port, &lines) && (lines & MS_CTS_ON));

  char reply[80];
  int length = 0;
  MUST(WriteFile(port, "/1&\r", 4, &moved, NULL));
  do {
    MUST(length < (int)sizeof reply && ReadFile(port, &reply[length], 1, &moved, NULL) && moved == 1);
  } while (reply[length++] != '\n');
  printf("%.*s\n", length - 7, reply + 4);
  return 0;
}

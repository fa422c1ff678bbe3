// Asks board 1 who it is with LibSerial, on the first port in its list.
#include <libserial/SerialPort.h>

#include <iostream>

int main() {
  LibSerial::SerialPort port;
  const auto names = port.GetAvailableSerialPorts();
  if (names.empty()) {
    std::cerr << "no adapter\n";
    return 1;
  }
  port.Open(names[0]);
  port.SetBaudRate(LibSerial::BaudRate::BAUD_9600);
  port.Write("/1&\r");
  std::string reply;
  port.ReadLine(reply, '\n', 20000);
  std::cout << reply.substr(4, reply.size() - 7) << '\n';
}

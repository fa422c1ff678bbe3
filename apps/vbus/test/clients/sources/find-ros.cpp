// Finds an FTDI adapter by its USB id with wjwwood/serial, which ROS uses, and asks board 1 who it is.
#include <serial.h>

#include <iostream>

int main() {
  for (const auto &info : serial::list_ports()) {
    if (info.hardware_id.find("VID:PID=0403:6001") == std::string::npos) continue;
    serial::Serial port(info.port, 9600, serial::Timeout::simpleTimeout(20000));
    port.write("/1&\r");
    const std::string reply = port.readline();
    std::cout << reply.substr(4, reply.size() - 7) << '\n';
    return 0;
  }
  std::cerr << "no adapter\n";
  return 1;
}

// Asks board 1 who it is with Mono, on a port from Mono's own list. Build: mcs Ask.cs
using System;
using System.IO.Ports;

static class Ask {
  static int Main(string[] args) {
    if (Array.IndexOf(SerialPort.GetPortNames(), args[0]) < 0) throw new Exception("no adapter");
    using (var port = new SerialPort(args[0], 9600) { ReadTimeout = 20000 }) {
      port.Open();
      port.DtrEnable = true;
      port.RtsEnable = false;
      if (!port.CtsHolding) return 1;
      port.Write("/1&\r");
      string reply = port.ReadLine();
      Console.WriteLine(reply.Substring(4, reply.Length - 6));
    }
    return 0;
  }
}

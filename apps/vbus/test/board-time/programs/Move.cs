// Usage: mono Move.exe PORT
using System;
using System.Diagnostics;
using System.IO.Ports;
using System.Threading;

static class Move {
  static SerialPort port;

  static string Ask(string command) {
    port.Write(command);
    return port.ReadLine();
  }

  static int Main(string[] args) {
    port = new SerialPort(args[0], 9600) { ReadTimeout = 1000 };
    port.Open();
    Ask("/1V1000A600000R\r");
    var clock = Stopwatch.StartNew();
    int polls = 1;
    for (; (Ask("/1Q\r")[3] & 0x20) == 0; polls++) Thread.Sleep(500);
    double moved = clock.Elapsed.TotalSeconds;
    try {
      Ask("/2Q\r");
      return 1;
    } catch (TimeoutException) {
      Console.WriteLine(FormattableString.Invariant($"{moved} {polls} {clock.Elapsed.TotalSeconds - moved}"));
      return 0;
    }
  }
}

import gnu.io.CommPortIdentifier;
import gnu.io.SerialPort;
import java.io.FileInputStream;
import java.util.Enumeration;

/** Asks board 1 who it is with RXTX, on the first port in its list. */
public class FindRxtx {
  public static void main(String[] arguments) throws Exception {
    Enumeration<?> listed = CommPortIdentifier.getPortIdentifiers();
    if (!listed.hasMoreElements()) throw new Exception("no adapter");
    CommPortIdentifier found = (CommPortIdentifier) listed.nextElement();
    // Debian 12's RXTX cuts a pointer to 32 bits in its own read and flush, and crashes.
    FileInputStream input = new FileInputStream(found.getName());
    SerialPort port = (SerialPort) found.open("ask", 20000);
    port.setSerialPortParams(9600, SerialPort.DATABITS_8, SerialPort.STOPBITS_1, SerialPort.PARITY_NONE);
    port.getOutputStream().write("/1&\r".getBytes());
    String reply = "";
    for (long end = System.currentTimeMillis() + 20000; !reply.endsWith("\n"); ) {
      int next = input.read();
      if (next >= 0) reply += (char) next;
      else if (System.currentTimeMillis() > end) throw new Exception("no reply");
    }
    System.out.println(reply.substring(4, reply.length() - 3));
    port.close();
  }
}

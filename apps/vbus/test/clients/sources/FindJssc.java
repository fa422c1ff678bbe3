import java.nio.charset.StandardCharsets;
import jssc.SerialPort;
import jssc.SerialPortList;

/** Asks board 1 who it is with jSSC, on the first port in its list. */
public class FindJssc {
  public static void main(String[] arguments) throws Exception {
    String[] names = SerialPortList.getPortNames();
    if (names.length == 0) throw new Exception("no adapter");
    SerialPort port = new SerialPort(names[0]);
    port.openPort();
    port.setParams(9600, 8, 1, SerialPort.PARITY_NONE);
    port.writeString("/1&\r");
    String reply = "";
    while (!reply.endsWith("\n")) reply += new String(port.readBytes(1, 20000), StandardCharsets.ISO_8859_1);
    System.out.println(reply.substring(4, reply.length() - 3));
    port.closePort();
  }
}

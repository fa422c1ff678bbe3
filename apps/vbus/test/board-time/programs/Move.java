import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A thread that reads, and a queue with a timeout. Usage: java Move PORT */
public final class Move {
  private static final BlockingQueue<String> REPLIES = new LinkedBlockingQueue<>();
  private static FileOutputStream port;

  private static String ask(String command) throws Exception {
    port.write(command.getBytes(StandardCharsets.US_ASCII));
    return REPLIES.poll(1, TimeUnit.SECONDS);
  }

  public static void main(String[] args) throws Exception {
    port = new FileOutputStream(args[0]);
    var lines = new BufferedReader(new InputStreamReader(new FileInputStream(args[0]), StandardCharsets.ISO_8859_1));
    var reader = new Thread(() -> lines.lines().forEach(REPLIES::add));
    reader.setDaemon(true);
    reader.start();
    if (ask("/1V1000A600000R\r") == null) System.exit(1);
    long start = System.nanoTime();
    int polls = 1;
    for (; (ask("/1Q\r").charAt(3) & 0x20) == 0; polls++) Thread.sleep(500);
    long end = System.nanoTime();
    if (ask("/2Q\r") != null) System.exit(1);
    System.out.println((end - start) / 1e9 + " " + polls + " " + (System.nanoTime() - end) / 1e9);
  }
}

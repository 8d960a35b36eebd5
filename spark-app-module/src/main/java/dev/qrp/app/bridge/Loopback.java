package dev.qrp.app.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.MessageDigest;
import java.util.UUID;

/**
 * A connection for R, which cannot read bytes from a child's output in a way that can be
 * interrupted.
 */
final class Loopback {
  private static final int MILLISECONDS_TO_ANSWER = 5000;

  private Loopback() {}

  /**
   * Tells the parent a port and a password, and waits for the one client that sends that password.
   */
  static Socket accept(OutputStream parent) throws IOException {
    String password = UUID.randomUUID().toString();
    try (ServerSocket server =
        new ServerSocket(0, 0, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
      parent.write(
          ("qrp listens at " + server.getLocalPort() + " " + password + "\n").getBytes(UTF_8));
      parent.flush();
      while (true) {
        Socket client = server.accept();
        if (knows(client, password.getBytes(UTF_8))) {
          client.setSoTimeout(0);
          client.setTcpNoDelay(true);
          return client;
        }
        client.close();
      }
    }
  }

  private static boolean knows(Socket client, byte[] password) {
    try {
      client.setSoTimeout(MILLISECONDS_TO_ANSWER);
      return MessageDigest.isEqual(password, client.getInputStream().readNBytes(password.length));
    } catch (IOException silent) {
      return false;
    }
  }
}

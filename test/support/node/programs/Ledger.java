import com.sun.net.httpserver.HttpServer;
import java.net.InetSocketAddress;
import java.sql.Connection;
import java.sql.DriverManager;

/** Creates its table as it starts, through the JDBC URL in its argument, and then answers on a health port. */
public class Ledger {
  public static void main(String[] args) throws Exception {
    try (Connection connection = DriverManager.getConnection(args[0])) {
      connection.createStatement().execute("CREATE TABLE IF NOT EXISTS starts (id serial, login text, role text)");
      connection.createStatement().execute("INSERT INTO starts (login, role) VALUES (session_user, current_user)");
    }
    HttpServer health = HttpServer.create(new InetSocketAddress(9000), 0);
    health.createContext("/health", exchange -> {
      exchange.sendResponseHeaders(200, -1);
      exchange.close();
    });
    health.start();
  }
}

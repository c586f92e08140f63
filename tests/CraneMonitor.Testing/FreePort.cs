using System.Net;
using System.Net.Sockets;

namespace CraneMonitor.Testing;

public static class FreePort
{
    // Below the range that systems give to outgoing connections, one of which could take the port while its server is stopped.
    private const int Lowest = 15_000;
    private const int Count = 17_000;

    private static int _next = Random.Shared.Next(Count);

    /// <summary>A loopback port that nothing listens on, and that this process has not been given before.</summary>
    public static int Next()
    {
        for (var attempt = 1; ; attempt++)
        {
            var port = Lowest + (Interlocked.Increment(ref _next) % Count);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException error)
                when (error.SocketErrorCode == SocketError.AddressAlreadyInUse && attempt < 100)
            {
                // Taken: try the next.
            }
        }
    }
}

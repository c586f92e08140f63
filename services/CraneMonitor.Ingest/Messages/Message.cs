namespace CraneMonitor.Ingest.Messages;

/// <summary>An MQTT message as it arrived.</summary>
/// <param name="ArrivedAt">Milliseconds since 1970 UTC, by our clock.</param>
/// <param name="Sender">The name of the gateway's login. Empty through an outside broker.</param>
internal sealed record Message(long ArrivedAt, string Topic, string Sender, byte[] Payload)
{
    /// <summary>Roughly what a row takes beside its payload and topic.</summary>
    public const int Overhead = 64;

    public long Size => Payload.Length + System.Text.Encoding.UTF8.GetByteCount(Topic) + Overhead;

    /// <summary>How much is handled at once: enough to spread the cost of a commit, and little enough to keep memory flat.</summary>
    public static bool IsFullBatch(int messages, long bytes) => messages >= 10_000 || bytes >= 4 << 20;
}

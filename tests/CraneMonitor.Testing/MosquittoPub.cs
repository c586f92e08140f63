using System.Diagnostics;
using Xunit;

namespace CraneMonitor.Testing;

/// <summary>The real <c>mosquitto_pub</c>, as a gateway.</summary>
public static class MosquittoPub
{
    /// <summary>Publishes each one-line payload at QoS 1 to a broker on loopback, and returns when all are acknowledged.</summary>
    public static async Task SendAsync(int port, string topic, IEnumerable<string> payloads, params string[] options)
    {
        NeedsServerAttribute.Require("mosquitto_pub");
        string[] arguments = ["-h", "127.0.0.1", "-p", $"{port}", "-q", "1", "-t", topic, "-l", .. options];
        using var process = Process.Start(
            new ProcessStartInfo("mosquitto_pub", arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardError = true,
            }
        )!;
        try
        {
            var errors = process.StandardError.ReadToEndAsync();
            await process
                .StandardInput.WriteAsync(string.Concat(payloads.Select(payload => payload + "\n")))
                .WaitAsync(Eventually.Deadline);
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(Eventually.Deadline);
            Assert.True(process.ExitCode == 0, $"mosquitto_pub failed: {await errors}");
        }
        finally
        {
            process.Kill();
        }
    }
}

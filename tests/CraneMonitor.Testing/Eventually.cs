using System.Diagnostics;
using System.Runtime.CompilerServices;
using Xunit;

namespace CraneMonitor.Testing;

/// <summary>Waits for what another thread or process does. The deadline only ends a test that has failed, so it is generous.</summary>
public static class Eventually
{
    public static TimeSpan Deadline { get; } = TimeSpan.FromSeconds(60);

    public static Task True(
        Func<bool> condition,
        TimeSpan? within = null,
        [CallerArgumentExpression(nameof(condition))] string what = ""
    ) => True(() => Task.FromResult(condition()), within, what);

    public static async Task True(
        Func<Task<bool>> condition,
        TimeSpan? within = null,
        [CallerArgumentExpression(nameof(condition))] string what = ""
    )
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(
                waited.Elapsed < (within ?? Deadline),
                $"Still not so after {waited.Elapsed.TotalSeconds:F0} s: {what}"
            );
            await Task.Delay(20, TestContext.Current.CancellationToken);
        }
    }
}

using CraneMonitor.Dashboard.Live;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace CraneMonitor.Dashboard.Tests;

public sealed class LiveFeedTests : IDisposable
{
    private readonly FakeTimeProvider _clock = new();
    private readonly LiveFeed _feed;
    private int _reads;

    public LiveFeedTests() => _feed = new(_clock, NullLogger<LiveFeed>.Instance);

    [Fact]
    public async Task Many_browsers_share_one_read_a_beat()
    {
        Assert.All(await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => AskAsync())), read => Assert.Equal(1, read));

        await BeatAsync();

        Assert.All(await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => AskAsync())), read => Assert.Equal(2, read));
    }

    [Fact]
    public async Task What_nobody_shows_is_no_longer_read_and_never_served_old()
    {
        await AskAsync();
        for (var beat = 0; beat < 10; beat++)
        {
            await BeatAsync();
        }

        Assert.Equal(4, _reads);
        Assert.Equal(5, await AskAsync());
    }

    [Fact]
    public async Task A_read_that_hangs_counts_as_failed_and_is_not_piled_upon()
    {
        var never = new TaskCompletionSource<int>();
        Task<int> Ask() =>
            _feed.ShareAsync("key", () => Interlocked.Increment(ref _reads) == 1 ? Task.FromResult(1) : never.Task);
        await Ask();

        await Eventually.True(() =>
        {
            _clock.Advance(LiveFeed.Period);
            return Ask().Exception?.InnerException is TimeoutException;
        });

        Assert.Equal(2, _reads);
    }

    public void Dispose() => _feed.Dispose();

    private Task<int> AskAsync() => _feed.ShareAsync("key", () => Task.FromResult(Interlocked.Increment(ref _reads)));

    private async Task BeatAsync()
    {
        var beaten = new TaskCompletionSource();
        _feed.Beat += () => beaten.TrySetResult();
        _clock.Advance(LiveFeed.Period);
        await beaten.Task;
    }
}

using CraneMonitor.Dashboard.Widgets;
using Microsoft.AspNetCore.Components;

namespace CraneMonitor.Dashboard.Live;

/// <param name="Value">The last good result. Null before the first, or if there is no such thing.</param>
/// <param name="ReadAt">Null before the first good result.</param>
/// <param name="Failing">The latest read failed.</param>
public sealed record LiveState<T>(T? Value = null, DateTimeOffset? ReadAt = null, bool Failing = false)
    where T : class;

/// <summary>A page or widget that reads again at each beat of the <see cref="LiveFeed"/>. Show its state with LiveContent.</summary>
public abstract class LiveComponent<T> : DashboardComponent, IDisposable
    where T : class
{
    private object? _subject;
    private int _started;
    private int _shown;

    protected LiveState<T> State { get; private set; } = new();

    /// <summary>What it is about, such as a machine's id. When that changes, the old figures go at once.</summary>
    protected virtual object? Subject => null;

    [Inject]
    private LiveFeed Feed { get; set; } = null!;

    [Inject]
    private TimeProvider Clock { get; set; } = null!;

    public void Dispose()
    {
        Feed.Beat -= OnBeat;
        GC.SuppressFinalize(this);
    }

    /// <summary>Goes through <see cref="LiveFeed.ShareAsync"/>, which also logs a failure.</summary>
    protected abstract Task<T?> ReadAsync();

    protected override void OnInitialized() => Feed.Beat += RendererInfo.IsInteractive ? OnBeat : null;

    protected override Task OnParametersSetAsync()
    {
        if (!Equals(_subject, Subject))
        {
            (_subject, State, _shown) = (Subject, new(), _started);
        }

        return RefreshAsync();
    }

    private void OnBeat() =>
        _ = InvokeAsync(async () =>
        {
            await RefreshAsync();
            StateHasChanged();
        });

    private async Task RefreshAsync()
    {
        var turn = ++_started;
        LiveState<T> next;
        try
        {
            next = new(await ReadAsync(), Clock.GetUtcNow());
        }
        catch (Exception)
        {
            next = State with { Failing = true };
        }

        if (turn > _shown)
        {
            (State, _shown) = (next, turn);
        }
    }
}

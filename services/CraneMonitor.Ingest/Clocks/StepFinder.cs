using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>
/// Holds a motion's new samples against the stored ones, in the order of their arrival, and keeps out those of a clock
/// that has gone back. Once a step is known, all that follows it is kept out until the clock passes what is stored.
/// </summary>
/// <param name="steps">Those that are known. It adds the ones that it finds.</param>
internal sealed class StepFinder(Motion motion, StoredWindow window, MotionClock clock, List<ClockStep> steps)
{
    private readonly SuspectRun _run = clock.Run;

    /// <summary>Samples to write again, because a step's first samples replaced them before it was known.</summary>
    public List<Sample> Restored { get; } = [];

    /// <summary>The deliveries of earlier batches that brought those first samples.</summary>
    public HashSet<Delivery> Recalled { get; } = [];

    public void Check(Delivery delivery)
    {
        foreach (var sample in delivery.Series.Samples)
        {
            if (window.Holds(sample))
            {
                _run.Acquit(sample);
            }
            else if (!FollowsStep(delivery, sample.Time) && SuspectOf(delivery, sample) is { } suspect)
            {
                Weigh(suspect);
            }
        }

        // Suspects stay out of the window, so that the next ones are held against what was there before.
        var suspects = _run.Suspects.Where(one => one.Delivery == delivery).Select(one => one.Sample.Time).ToHashSet();
        foreach (var sample in delivery.Series.Samples)
        {
            if (!delivery.KeepsOut(sample.Time) && !suspects.Contains(sample.Time))
            {
                window.Add(sample);
            }
        }

        clock.Saw(delivery);
    }

    private bool FollowsStep(Delivery delivery, long time)
    {
        foreach (var step in steps)
        {
            if (time < step.From || time > step.Reach)
            {
                continue;
            }

            if (window.Reaches(time))
            {
                delivery.KeepOut(time);
                step.Include(time);
                return true;
            }

            if (time > step.To)
            {
                step.End();
            }
        }

        return false;
    }

    private Suspect? SuspectOf(Delivery delivery, Sample sample)
    {
        if (window.At(sample.Time) is { } stored && stored.ConflictsWith(sample))
        {
            var isCoarse = clock.StandsStillFor(sample) && !_run.Has(sample.Time);
            return isCoarse ? null : new(delivery, sample, stored);
        }

        var fit = Comparison.Of(motion, window, sample);
        if (fit.Contradicted != SignalSet.None)
        {
            return new(delivery, sample, null, fit);
        }

        if (_run.IsRefutedBy(fit))
        {
            _run.Clear();
        }

        return null;
    }

    private void Weigh(Suspect suspect)
    {
        if (!_run.GoesOnWith(suspect))
        {
            _run.Clear();
        }

        _run.Add(suspect);
        if (!_run.ShowsClockStep)
        {
            return;
        }

        var time = suspect.Sample.Time;
        var step = new ClockStep(time, time);
        steps.Add(step);
        foreach (var earlier in _run.Suspects)
        {
            TakeBack(earlier, step);
        }

        _run.Clear();

        // What came before in its message had the same clock, though it happened to fit.
        foreach (var sample in suspect.Delivery.Series.Samples.TakeWhile(sample => sample.Time < time))
        {
            if (!window.Holds(sample) && window.Surrounds(sample.Time))
            {
                suspect.Delivery.KeepOut(sample.Time);
                step.Include(sample.Time);
            }
        }
    }

    private void TakeBack(Suspect suspect, ClockStep step)
    {
        var time = suspect.Sample.Time;
        suspect.Delivery.KeepOut(time);
        step.Include(time);
        var isStored = suspect.Delivery.IsStored;
        if (isStored)
        {
            Recalled.Add(suspect.Delivery);
        }

        if (suspect.Replaced is not { } replaced)
        {
            // Other signals of its time may have fitted, and been let in.
            if (isStored || window.At(time) is not null)
            {
                step.SetAside.Add(time);
            }
        }
        else if (isStored)
        {
            Restored.Add(replaced);
            window.Add(replaced);
        }
    }
}

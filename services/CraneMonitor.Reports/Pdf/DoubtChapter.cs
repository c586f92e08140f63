using CraneMonitor.Ledger.Reading;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Pdf;

/// <summary>Each doubt about the signals with the trace that raised it, and when the cells were calibrated.</summary>
internal sealed class DoubtChapter(Pages pages, Period period, MachineUsage usage)
{
    public void Write()
    {
        pages.Heading("9. Doubts about the signals");
        if (usage.SignalDoubts.Count == 0)
        {
            pages.Text("No doubt is on record for the period.", size: 8);
        }

        foreach (var (index, (motion, doubt)) in usage.SignalDoubts.Index())
        {
            pages.Caption($"{usage.NameOf(motion)}: {doubt.Title}, {DataNotes.When(doubt, period)}");
            pages.Lead(doubt.Finding);
            pages.Lead($"Likely cause: {doubt.Cause}");
            pages.Lead($"What to check: {doubt.Check}");
            Trace(usage.SignalDoubts[index], usage.Traces.ElementAtOrDefault(index));
        }

        Calibrations();
    }

    private static string WhyNotDrawn(MotionHistory? trace) =>
        trace?.Source switch
        {
            null => "Its trace is not drawn here. The machine's page has it.",
            HistorySource.Expired => "The raw samples of that time have expired.",
            HistorySource.StoreUnavailable => "The telemetry store did not answer, so its trace is not drawn.",
            _ => "There are no readings of that time to draw.",
        };

    private void Trace(MotionDoubt doubted, MotionHistory? trace)
    {
        var motion = usage.Definition.MotionAsOf(usage.Definition.FindMotion(doubted.Motion)!, doubted.Doubt.From);
        if (
            trace is { Source: HistorySource.Samples or HistorySource.HourPeaks }
            && new TraceDrawing(trace, doubted.Doubt, motion, period.Zone) is { IsEmpty: false } drawing
        )
        {
            pages.Chart(drawing.Height, drawing.Draw);
        }
        else
        {
            pages.Note(WhyNotDrawn(trace));
        }
    }

    private void Calibrations()
    {
        var lifting = usage.Definition.Motions.Where(motion => motion.HasLoad).ToList();
        if (lifting.Count == 0)
        {
            return;
        }

        pages.Caption("Load cells, at issue");
        foreach (var motion in lifting)
        {
            var last = usage.View.Life.Motions[motion.Id].LastCalibrated;
            var when = last is { } time ? $"last calibrated {period.Clock(time)}" : "no calibration is recorded";
            pages.Lead($"{motion.Name}: {when}.");
        }

        pages.Note("A load cell with a wrong gain cannot be seen in the data. Only a known weight shows it.");
    }
}

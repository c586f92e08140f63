using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Revisions;

namespace CraneMonitor.Life.Tests.Revisions;

/// <summary>A machine file and its edits, saved a day apart from the day after the first sample on.</summary>
internal sealed class Edits(string first)
{
    public const long Day = 86_400_000;

    private readonly List<Revision> _revisions = [new(1, first, MotionScript.Monday - Day)];

    public string Yaml => _revisions[^1].Yaml;

    public RevisionSeries Series => new("crane", _revisions, TimeZoneInfo.Utc);

    public Machine Machine => Series.Latest;

    public Edits Save(string yaml, long? from = null)
    {
        _revisions.Add(new(_revisions.Count + 1, yaml, MotionScript.Monday + (_revisions.Count * Day), from));
        return this;
    }

    public Edits Change(string text, string to, long? from = null)
    {
        Assert.Contains(text, Yaml, StringComparison.Ordinal);
        return Save(Yaml.Replace(text, to, StringComparison.Ordinal), from);
    }
}

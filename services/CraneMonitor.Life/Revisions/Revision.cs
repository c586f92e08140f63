namespace CraneMonitor.Life.Revisions;

/// <summary>One saved text of a machine file. Times are epoch milliseconds.</summary>
/// <param name="EffectiveFrom">Given with the save. It takes the place of the file's own key.</param>
internal sealed record Revision(int Number, string Yaml, long SavedAt, long? EffectiveFrom = null);

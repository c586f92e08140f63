namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>Looks for damage in a store, on a connection of its own, since another's cache could hide it.</summary>
internal static class StoreCheck
{
    /// <summary>Whether the header and the schema are sound.</summary>
    public static bool Opens(string path)
    {
        try
        {
            using var connection = SqliteFile.Connect(path);
            using var table = new ChunkTable(connection);
            return connection.Format() == EmbeddedStore.Format;
        }
        catch (Exception error) when (SqliteDamage.IsCauseOf(error))
        {
            return false;
        }
    }

    /// <summary>Checks SQLite's own structure, and then every chunk.</summary>
    /// <param name="pause">Between two batches of chunks. No snapshot of the file is held meanwhile.</param>
    public static async Task<bool> IsSoundAsync(string path, TimeSpan pause, CancellationToken cancel)
    {
        if (!Opens(path) || SqliteDamage.Find(path, cancel) is not null)
        {
            return false;
        }

        try
        {
            using var table = new ChunkTable(SqliteFile.Connect(path));
            var after = long.MinValue;
            while (table.VerifyBatch(after) is { } last)
            {
                after = last;
                await Task.Delay(pause, cancel);
            }

            return true;
        }
        catch (Exception error) when (SqliteDamage.IsCauseOf(error))
        {
            return false;
        }
    }
}

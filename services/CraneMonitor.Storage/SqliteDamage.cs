using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace CraneMonitor.Storage;

/// <summary>Tells a damaged SQLite file from one that is merely busy, full or out of reach.</summary>
internal static class SqliteDamage
{
    /// <summary>Our statements are fixed, so even a plain SQL error means that the stored schema has changed.</summary>
    public static bool IsCauseOf(Exception error) =>
        error is InvalidDataException
        || (error as SqliteException ?? error.InnerException as SqliteException)?.SqliteErrorCode
            is raw.SQLITE_CORRUPT
                or raw.SQLITE_NOTADB
                or raw.SQLITE_ERROR
                or raw.SQLITE_CONSTRAINT
                or raw.SQLITE_TOOBIG;

    /// <summary>For people: each of the folder's damaged SQLite files, other than the telemetry store.</summary>
    public static List<string> FindInDatabases(DataFolder folder, CancellationToken cancel)
    {
        List<string> findings = [];
        foreach (var path in new[] { folder.Database, folder.Inbox }.Where(File.Exists))
        {
            if (Find(path, cancel) is { } fault)
            {
                findings.Add($"{path} is damaged ({fault}). Restore a backup.");
            }
        }

        return findings;
    }

    /// <summary>The first fault that SQLite finds in the file's pages and indexes, or null.</summary>
    public static string? Find(string path, CancellationToken cancel)
    {
        try
        {
            using var connection = SqliteFile.Connect(path);
            using var interruption = cancel.Register(() => raw.sqlite3_interrupt(connection.Handle));
            using var check = new SqliteStatement(connection, "PRAGMA integrity_check(1)");
            check.Step();
            var finding = check.Text(0);
            return finding == "ok" ? null : finding.Split('\n')[^1];
        }
        catch (SqliteException) when (cancel.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancel);
        }
        catch (Exception error) when (IsCauseOf(error))
        {
            return error.GetBaseException().Message;
        }
    }
}

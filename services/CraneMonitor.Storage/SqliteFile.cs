using CraneMonitor.Life;
using Microsoft.Data.Sqlite;

namespace CraneMonitor.Storage;

/// <summary>How every SQLite file of ours is opened. A file's format number is its <c>user_version</c>.</summary>
public static class SqliteFile
{
    /// <summary>With full sync a commit survives a power cut, which an acknowledgement relies on.</summary>
    internal const string ConnectionPragmas =
        "PRAGMA busy_timeout = 30000; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864;";

    /// <summary>Opens the file, and gives a new one its schema.</summary>
    public static SqliteConnection Open(string path, int format, string schema)
    {
        RefuseNewer(path, format);
        var connection = Connect(path);
        try
        {
            if (connection.Format() == 0)
            {
                connection.Execute("PRAGMA journal_mode = WAL");
                using var transaction = connection.BeginTransaction();

                // Another process may have been first.
                if (connection.Format() == 0)
                {
                    connection.Execute(FormattableString.Invariant($"{schema}; PRAGMA user_version = {format}"));
                }

                transaction.Commit();
            }

            return connection;
        }
        catch (SqliteException error)
        {
            connection.Dispose();
            throw Unusable(path, error);
        }
    }

    /// <summary>One more connection to a file that <see cref="Open"/> has checked.</summary>
    public static SqliteConnection Connect(string path)
    {
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString()
        );
        try
        {
            connection.Open();
            connection.Execute(ConnectionPragmas);
            return connection;
        }
        catch (SqliteException error)
        {
            connection.Dispose();
            throw Unusable(path, error);
        }
    }

    internal static void RefuseNewer(string path, int format)
    {
        if (!File.Exists(path))
        {
            return;
        }

        using var connection = Connect(path);
        if (connection.Format() > format)
        {
            throw FromNewerVersion(path);
        }
    }

    internal static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The data folder {path} cannot be created: {error.Message} Name another with --data.",
                error
            );
        }
    }

    internal static InputException FromNewerVersion(string path) =>
        new(
            $"{path} was written by a newer version of CraneMonitor, and is left untouched. Upgrade CraneMonitor, or name another folder with --data."
        );

    internal static InputException Unusable(string path, Exception error) =>
        new(
            $"{path} cannot be used: {error.Message} Check its permissions and the free space, or restore it from a backup.",
            error
        );

    internal static long Format(this SqliteConnection connection)
    {
        using var command = connection.CreateCommand();
        command.CommandText = "PRAGMA user_version";
        return (long)command.ExecuteScalar()!;
    }

    private static void Execute(this SqliteConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        using var reader = command.ExecuteReader();
        while (reader.NextResult())
        {
            // ExecuteNonQuery would swallow the error of any statement after one that gives a row, as many pragmas do.
        }
    }
}

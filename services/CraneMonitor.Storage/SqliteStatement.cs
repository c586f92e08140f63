using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace CraneMonitor.Storage;

/// <summary>
/// A prepared statement for the paths that run for each message, where ADO.NET's boxing and look-ups by name cost more than SQLite does.
/// Bind the parameters in order, then <see cref="Run"/>; or <see cref="Step"/> through the rows inside <c>using (statement.Rows())</c>.
/// </summary>
public sealed class SqliteStatement : IDisposable
{
    private readonly sqlite3 _database;
    private readonly sqlite3_stmt _statement;
    private int _bound;

    public SqliteStatement(SqliteConnection connection, string sql)
    {
        _database = connection.Handle!;
        Check(raw.sqlite3_prepare_v2(_database, sql, out _statement));
    }

    public SqliteStatement Bind(long value) => Check(raw.sqlite3_bind_int64(_statement, ++_bound, value));

    public SqliteStatement Bind(string value) => Check(raw.sqlite3_bind_text(_statement, ++_bound, value));

    // An empty span has no address, which SQLite would take for NULL.
    public SqliteStatement Bind(ReadOnlySpan<byte> value) =>
        Check(
            value.IsEmpty
                ? raw.sqlite3_bind_zeroblob(_statement, ++_bound, 0)
                : raw.sqlite3_bind_blob(_statement, ++_bound, value)
        );

    public void Run()
    {
        using (Rows())
        {
            Step();
        }
    }

    public RowScope Rows() => new(this);

    public bool Step()
    {
        var result = raw.sqlite3_step(_statement);
        Check(result);
        return result == raw.SQLITE_ROW;
    }

    public long Number(int column) => raw.sqlite3_column_int64(_statement, column);

    public string Text(int column) => raw.sqlite3_column_text(_statement, column).utf8_to_string();

    /// <summary>Valid until the next step.</summary>
    public ReadOnlySpan<byte> Blob(int column) => raw.sqlite3_column_blob(_statement, column);

    public void Dispose() => _statement.Dispose();

    private SqliteStatement Check(int result)
    {
        if (result is not (raw.SQLITE_OK or raw.SQLITE_ROW or raw.SQLITE_DONE))
        {
            _bound = 0;
            SqliteException.ThrowExceptionForRC(result, _database);
        }

        return this;
    }

    /// <summary>Ends the read, so that it holds no snapshot of the file open.</summary>
    public readonly struct RowScope(SqliteStatement owner) : IDisposable
    {
        public void Dispose()
        {
            _ = raw.sqlite3_reset(owner._statement);
            owner._bound = 0;
        }
    }
}

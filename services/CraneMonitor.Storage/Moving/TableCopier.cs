using System.Data.Common;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace CraneMonitor.Storage.Moving;

/// <summary>Copies every table of the model from one kind of database into the other's empty ones. The caller holds a transaction on each.</summary>
internal static class TableCopier
{
    /// <summary>Each after those that it refers to.</summary>
    public static List<ITable> TablesOf(MonitorDb db)
    {
        return [.. db.Model.GetRelationalModel().Tables.OrderBy(Depth)];

        static int Depth(ITable table) =>
            table
                .ForeignKeyConstraints.Where(key => key.PrincipalTable != table)
                .Select(key => 1 + Depth(key.PrincipalTable))
                .DefaultIfEmpty()
                .Max();
    }

    /// <summary>Gives the number of rows.</summary>
    public static async Task<long> CopyAsync(MonitorDb source, MonitorDb target, CancellationToken cancel)
    {
        long total = 0;
        foreach (var to in TablesOf(target))
        {
            var from = source.Model.GetRelationalModel().FindTable(to.Name, null)!;
            var rows = ReadAsync(source, from, to, cancel);
            await (
                target is PostgresDb
                    ? WriteByCopyAsync(target, to, rows, cancel)
                    : WriteByInsertsAsync(target, to, rows, cancel)
            );
            var count = $"SELECT count(*) FROM \"{to.Name}\"";
            var (before, after) = (await NumberAsync(source, count, cancel), await NumberAsync(target, count, cancel));
            total +=
                before == after
                    ? after
                    : throw new IOException($"The table {to.Name} has {before} rows, but its copy has {after}.");
            await CarryNextIdAsync(source, target, to, cancel);
        }

        return total;
    }

    /// <summary>The statement's first value, or 0.</summary>
    public static async Task<long> NumberAsync(MonitorDb db, string sql, CancellationToken cancel)
    {
        await using var command = Command(db, sql);
        return await command.ExecuteScalarAsync(cancel) as long? ?? 0;
    }

    private static DbCommand Command(MonitorDb db, string sql)
    {
        var command = db.Database.GetDbConnection().CreateCommand();
        (command.CommandText, command.CommandTimeout, command.Transaction) = (
            sql,
            0,
            db.Database.CurrentTransaction!.GetDbTransaction()
        );
        return command;
    }

    private static string ColumnsOf(ITable table) =>
        string.Join(", ", table.Columns.Select(column => $"\"{column.Name}\""));

    // The values are as the target takes them, in the order of its columns. The array is used again for each row.
    private static async IAsyncEnumerable<object?[]> ReadAsync(
        MonitorDb db,
        ITable from,
        ITable to,
        [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancel
    )
    {
        var columns = to
            .Columns.Select(column =>
                Translator(from.FindColumn(column.Name)!.StoreTypeMapping, column.StoreTypeMapping)
            )
            .ToList();
        var row = new object?[columns.Count];
        await using var command = Command(db, $"SELECT {ColumnsOf(to)} FROM \"{from.Name}\"");
        await using var reader = await command.ExecuteReaderAsync(cancel);
        while (await reader.ReadAsync(cancel))
        {
            for (var i = 0; i < row.Length; i++)
            {
                row[i] = reader.IsDBNull(i) ? null : columns[i](reader, i);
            }

            yield return row;
        }
    }

    // By way of the model's type, since SQLite keeps an array as JSON, for one.
    private static Func<DbDataReader, int, object?> Translator(RelationalTypeMapping from, RelationalTypeMapping to)
    {
        var read = ((Func<DbDataReader, int, object?>)Field<object>)
            .Method.GetGenericMethodDefinition()
            .MakeGenericMethod(from.Converter?.ProviderClrType ?? from.ClrType)
            .CreateDelegate<Func<DbDataReader, int, object?>>();
        var (toModel, toTarget) = (
            from.Converter?.ConvertFromProvider ?? (value => value),
            to.Converter?.ConvertToProvider ?? (value => value)
        );
        return (reader, index) =>
            toTarget(toModel(read(reader, index))) is var value && value is string text ? StorableText.Of(text) : value;
    }

    private static object? Field<T>(DbDataReader reader, int index) => reader.GetFieldValue<T>(index);

    private static async Task WriteByCopyAsync(
        MonitorDb db,
        ITable table,
        IAsyncEnumerable<object?[]> rows,
        CancellationToken cancel
    )
    {
        await using var import = await ((NpgsqlConnection)db.Database.GetDbConnection()).BeginBinaryImportAsync(
            $"COPY \"{table.Name}\" ({ColumnsOf(table)}) FROM STDIN (FORMAT BINARY)",
            cancel
        );
        import.Timeout = TimeSpan.Zero;
        await foreach (var row in rows)
        {
            await import.WriteRowAsync(cancel, row);
        }

        await import.CompleteAsync(cancel);
    }

    private static async Task WriteByInsertsAsync(
        MonitorDb db,
        ITable table,
        IAsyncEnumerable<object?[]> rows,
        CancellationToken cancel
    )
    {
        var names = table.Columns.Select(column => $"@{column.Name}").ToList();
        await using var command = Command(
            db,
            $"INSERT INTO \"{table.Name}\" ({ColumnsOf(table)}) VALUES ({string.Join(", ", names)})"
        );
        names.ForEach(name =>
            command.Parameters.Add(new Microsoft.Data.Sqlite.SqliteParameter { ParameterName = name })
        );
        await foreach (var row in rows)
        {
            for (var i = 0; i < row.Length; i++)
            {
                command.Parameters[i].Value = row[i] ?? DBNull.Value;
            }

            await command.ExecuteNonQueryAsync(cancel);
        }
    }

    // The ids of deleted rows stay used, as they do in the source.
    private static async Task CarryNextIdAsync(
        MonitorDb source,
        MonitorDb target,
        ITable table,
        CancellationToken cancel
    )
    {
        if (
            table.PrimaryKey?.Columns is not [var id]
            || id.PropertyMappings[0].Property is not { ValueGenerated: ValueGenerated.OnAdd } property
            || (property.ClrType != typeof(long) && property.ClrType != typeof(int))
        )
        {
            return;
        }

        var sequence = $"pg_get_serial_sequence('\"{table.Name}\"', '{id.Name}')";
        var last = Math.Max(
            await NumberAsync(
                source,
                source is PostgresDb
                    ? $"SELECT pg_sequence_last_value({sequence})"
                    : $"SELECT seq FROM sqlite_sequence WHERE name = '{table.Name}'",
                cancel
            ),
            await NumberAsync(source, $"SELECT CAST(max(\"{id.Name}\") AS bigint) FROM \"{table.Name}\"", cancel)
        );
        if (last > 0)
        {
            await using var command = Command(
                target,
                target is PostgresDb
                    ? $"SELECT setval({sequence}, {last})"
                    : $"DELETE FROM sqlite_sequence WHERE name = '{table.Name}'; INSERT INTO sqlite_sequence (name, seq) VALUES ('{table.Name}', {last})"
            );
            await command.ExecuteNonQueryAsync(cancel);
        }
    }
}

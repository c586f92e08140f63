using System.Collections;
using System.Globalization;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;

namespace CraneMonitor.Storage.Tests.Moving;

/// <summary>Fills and reads every table through EF Core, so that a table which is added later is tested too.</summary>
internal static class EveryTable
{
    /// <summary>Two rows each: one with every value, and one with its nulls. Every key is 7 or 8, so that references hold.</summary>
    public static void Fill(MonitorDb db)
    {
        foreach (var (table, number) in Tables(db).SelectMany(table => new[] { (table, 7), (table, 8) }))
        {
            var entry = db.Entry(Activator.CreateInstance(table.ClrType, nonPublic: true));
            foreach (var property in table.GetProperties())
            {
                entry.Property(property).CurrentValue =
                    number == 8 && property.IsNullable
                        ? null
                        : ValueOf(Nullable.GetUnderlyingType(property.ClrType) ?? property.ClrType, number);
            }

            // A webhook's plain address would be encrypted, and so change.
            foreach (var channel in entry.Properties.Where(one => one.CurrentValue is DeliveryChannel))
            {
                channel.CurrentValue = DeliveryChannel.Mail;
            }

            entry.State = EntityState.Added;
        }

        db.SaveChanges();
    }

    public static List<string> Rows(MonitorDb db) =>
        [
            .. Tables(db)
                .SelectMany(table =>
                    (
                        (IEnumerable)
                            typeof(DbContext).GetMethod("Set", []).MakeGenericMethod(table.ClrType).Invoke(db, [])
                    )
                        .Cast<object>()
                        .ToList()
                        .Select(row =>
                            $"{table.ShortName()}: {string.Join('|', table.GetProperties().Select(property => Show(db.Entry(row).Property(property).CurrentValue)))}"
                        )
                )
                .Order(StringComparer.Ordinal),
        ];

    // Those two say where the data is, which is what a move changes.
    private static IEnumerable<IEntityType> Tables(MonitorDb db) =>
        db
            .Model.GetEntityTypes()
            .Where(table => table.ClrType != typeof(TelemetryHome) && table.ClrType != typeof(DatabaseTie));

    private static object ValueOf(Type type, int number) =>
        type == typeof(string) ? $"jeřáb '{number}' 🏗\n"
        : type == typeof(double) ? 1.0 / number
        : type == typeof(double[]) ? new[] { -1, 1.0 / number, 1e-300 }
        : type == typeof(long[]) ? new[] { 1_790_000_000_123, number }
        : type == typeof(byte[]) ? new byte[number == 8 ? 0 : 100_000]
        : type == typeof(bool) ? number == 7
        : type == typeof(Guid) ? Guid.NewGuid()
        : type == typeof(DateOnly) ? new DateOnly(2026, 2, number)
        : type == typeof(DateTimeOffset) ? DateTimeOffset.FromUnixTimeMilliseconds(1_790_000_000_123)
        : type.IsEnum ? Enum.ToObject(type, number % 2)
        : Convert.ChangeType(number, type, CultureInfo.InvariantCulture);

    private static string Show(object value) =>
        value switch
        {
            null => "(null)",
            byte[] bytes => $"{bytes.Length} bytes",
            double[] numbers => string.Join(';', numbers),
            long[] times => string.Join(';', times),
            DateTimeOffset time => time.ToString("O"),
            _ => value.ToString(),
        };
}

using CraneMonitor.Storage.Telemetry.Influx;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>Where this installation's samples are. The one row is added when the first are stored.</summary>
/// <param name="Kind"><see cref="Embedded"/> or <see cref="Influx"/>.</param>
/// <param name="Database">InfluxDB's database. The address is left out, since a server may move.</param>
internal sealed record TelemetryHome(string Kind, string Database, int Id = 1)
{
    public const string Embedded = "embedded";
    public const string Influx = "influxdb";

    public static TelemetryHome Of(InfluxSettings influx) =>
        string.IsNullOrWhiteSpace(influx.Url) ? new(Embedded, "") : new(Influx, influx.Database);

    public override string ToString() =>
        Kind == Embedded ? "the embedded store" : $"the InfluxDB database '{Database}'";
}

internal sealed class TelemetryHomeTable : IEntityTypeConfiguration<TelemetryHome>
{
    public void Configure(EntityTypeBuilder<TelemetryHome> builder) =>
        builder.Property(home => home.Id).ValueGeneratedNever();
}

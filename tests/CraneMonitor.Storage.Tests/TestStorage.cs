using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Storage.Tests;

internal static class TestStorage
{
    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    /// <summary>For a test that is about SQLite, whichever database the others run on.</summary>
    public static (string, string) Sqlite => ("Postgres", "");

    public static async Task<ServiceProvider> OpenAsync(string folder, params (string Key, string Value)[] settings)
    {
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(await TestDatabase.SettingsAsync(folder, isMigrated: false))
            .AddInMemoryCollection(settings.ToDictionary()!)
            .Build();
        var services = new ServiceCollection().AddStorage(new DataFolder(folder), configuration).BuildServiceProvider();
        await services.OpenStorageAsync(Cancel);
        return services;
    }

    public static MonitorDb Database(this IServiceProvider services) =>
        services.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContext();
}

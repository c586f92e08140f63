using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Storage.Tests;

internal static class TestStorage
{
    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static async Task<ServiceProvider> OpenAsync(string folder, params (string Key, string Value)[] settings)
    {
        var configuration = new ConfigurationBuilder().AddInMemoryCollection(settings.ToDictionary()!).Build();
        var services = new ServiceCollection().AddStorage(new DataFolder(folder), configuration).BuildServiceProvider();
        await services.OpenStorageAsync(Cancel);
        return services;
    }

    public static MonitorDb Database(this IServiceProvider services) => services.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContext();
}

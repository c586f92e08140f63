using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace CraneMonitor.Storage.Database;

/// <summary>Lets <c>dotnet ef migrations add NAME --project services/CraneMonitor.Storage</c> build the model.</summary>
internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<MonitorDb>
{
    public MonitorDb CreateDbContext(string[] args) => new(new DbContextOptionsBuilder<MonitorDb>().UseSqlite("Data Source=:memory:").Options);
}

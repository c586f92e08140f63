using System.Globalization;
using System.Runtime.CompilerServices;

namespace CraneMonitor.Testing;

/// <summary>Compiled into every test project, so that each test also guards against the decimal comma.</summary>
internal static class TestCulture
{
    [ModuleInitializer]
    public static void Apply() => CultureInfo.DefaultThreadCurrentCulture = CultureInfo.GetCultureInfo("cs-CZ");
}

using System.Reflection;
using CraneMonitor.Life;
using Microsoft.Extensions.Configuration;

namespace CraneMonitor.Storage;

public static class Settings
{
    /// <summary>Binds one section. A mistyped key is an error, since the default that it leaves in force may be another server.</summary>
    public static T Read<T>(IConfiguration configuration, string sectionName)
        where T : new()
    {
        var section = configuration.GetSection(sectionName);
        var known = typeof(T).GetProperties().Select(property => property.Name).ToList();
        if (!string.IsNullOrEmpty(section.Value))
        {
            throw new InputException(
                $"The setting {sectionName} is a section. Give its keys, such as {sectionName}:{known[0]}."
            );
        }

        if (
            section
                .GetChildren()
                .FirstOrDefault(child => !known.Contains(child.Key, StringComparer.OrdinalIgnoreCase)) is
            { } unknown
        )
        {
            throw new InputException($"There is no setting {unknown.Path}. {Spelling.Suggest(unknown.Key, known)}");
        }

        try
        {
            return section.Get<T>() ?? new T();
        }
        catch (TargetInvocationException error) when (error.InnerException is InputException refused)
        {
            throw refused;
        }
        catch (InvalidOperationException error)
        {
            throw new InputException($"A setting under {sectionName} is wrong. {error.Message}", error);
        }
    }
}

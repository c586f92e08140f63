using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Build.Framework;

/// <summary>Lists the packages that published files come from, with the licence and notice files that they carry.</summary>
public class WriteNotices : Microsoft.Build.Utilities.Task
{
    public ITaskItem[] Shipped { get; set; }

    public string[] PackageRoots { get; set; }

    /// <summary>The folder with the preface and the common licences.</summary>
    public string Texts { get; set; }

    public string Output { get; set; }

    public override bool Execute()
    {
        var notices = new StringBuilder(File.ReadAllText(Path.Combine(Texts, "preface.txt")));
        var texts = Directory
            .GetFiles(Path.Combine(Texts, "licenses"))
            .OrderBy(file => file, StringComparer.Ordinal)
            .Select(file => new KeyValuePair<string, string>(
                Path.GetFileNameWithoutExtension(file),
                File.ReadAllText(file)
            ))
            .ToList();
        var common = texts.Select(text => text.Key).ToList();
        var packages = Shipped
            .GroupBy(file => file.GetMetadata("NuGetPackageId"))
            .Where(package => package.Key != "" && !package.Key.StartsWith("CraneMonitor", StringComparison.Ordinal));
        foreach (var package in packages.OrderBy(package => package.Key, StringComparer.OrdinalIgnoreCase))
        {
            // Not by the file's own path: one that was compiled ahead of time no longer lies in its package.
            var version = package.First().GetMetadata("NuGetPackageVersion");
            var folder = PackageRoots
                .Select(root => new DirectoryInfo(Path.Combine(root, $"{package.Key}/{version}".ToLowerInvariant())))
                .FirstOrDefault(each => each.Exists)
                ?? throw new DirectoryNotFoundException(
                    $"The package {package.Key} {version} of {package.First().ItemSpec} is not restored."
                );
            var nuspec = File.ReadAllText(folder.GetFiles("*.nuspec")[0].FullName);
            var own = folder
                .GetFiles()
                .Where(file =>
                    Regex.IsMatch(file.Name, "^(licen[cs]e|copying|notice|third-?party)", RegexOptions.IgnoreCase)
                )
                .OrderBy(file => file.Name, StringComparer.Ordinal)
                .ToList();
            var licence = Field(nuspec, "license", "licenseUrl");
            if (own.Count == 0 && !licence.Split(' ').Intersect(common).Any())
            {
                Log.LogError(
                    $"{package.Key} carries no text of its licence, '{licence}'. Check that it may ship, and add the text to deploy/notices/licenses."
                );
            }

            notices.Append(
                $"\n{package.Key} {version}\n    {Field(nuspec, "copyright", "authors")}\n    Licence: {licence}\n"
            );
            notices.Append(Field(nuspec, "projectUrl") is var address && address != "" ? $"    {address}\n" : "");
            texts.AddRange(
                own.Select(file => new KeyValuePair<string, string>(
                    $"{package.Key}: {file.Name}",
                    File.ReadAllText(file.FullName)
                ))
            );
        }

        foreach (var same in texts.GroupBy(text => text.Value.Replace("\r", "").Trim('\n'), text => text.Key))
        {
            notices.Append(
                $"\n{new string('=', 100)}\n{string.Join("\n", same)}\n{new string('=', 100)}\n\n{same.Key}\n"
            );
        }

        File.WriteAllText(Output, notices.ToString());
        return !Log.HasLoggedErrors;
    }

    // The first of the elements that the package has.
    private static string Field(string nuspec, params string[] names) =>
        names
            .Select(name =>
                System
                    .Net.WebUtility.HtmlDecode(Regex.Match(nuspec, $"<{name}(?: [^>]*)?>([^<]*)").Groups[1].Value)
                    .Trim()
            )
            .FirstOrDefault(text => text != "")
        ?? "";
}

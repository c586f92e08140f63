using System.Diagnostics;
using System.Text.Json;
using Xunit;

namespace CraneMonitor.Testing;

public sealed record CommandResult(int ExitCode, string Output, string Errors)
{
    /// <summary>The output of a command that must succeed.</summary>
    public string Succeeded()
    {
        Assert.True(ExitCode == 0, $"It ended with {ExitCode}:\n{Output}\n{Errors}");
        return Output.Trim();
    }

    public JsonElement Json
    {
        get
        {
            Assert.True(ExitCode is 0 or 1, Errors);
            return JsonElement.Parse(Output);
        }
    }
}

/// <summary>The real executable, as it was built with the tests.</summary>
public static class Product
{
    public static string Dll { get; } =
        Path.Combine(
            Repository.Root,
            "services",
            "CraneMonitor.Host",
            Path.GetRelativePath(Path.Combine(AppContext.BaseDirectory, "..", "..", ".."), AppContext.BaseDirectory),
            "cranemonitor.dll"
        );

    public static Task<CommandResult> RunAsync(params string[] arguments) =>
        RunAsync(new Dictionary<string, string>(), arguments);

    public static async Task<CommandResult> RunAsync(
        IReadOnlyDictionary<string, string> environment,
        params string[] arguments
    ) => await FinishAsync(Start(environment, arguments));

    /// <summary>Runs another program, outside the checkout. tests/run installs those that the tests need.</summary>
    public static Task<CommandResult> RunToolAsync(params string[] command)
    {
        NeedsServerAttribute.Require(command[0]);
        return FinishAsync(
            Process.Start(
                new ProcessStartInfo(command[0], command[1..])
                {
                    WorkingDirectory = Path.GetTempPath(),
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!
        );
    }

    public static async Task<CommandResult> FinishAsync(Process started)
    {
        using var process = started;
        try
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync().WaitAsync(2 * Eventually.Deadline);
            return new(process.ExitCode, await output, await errors);
        }
        finally
        {
            process.Kill();
        }
    }

    /// <summary>In the checkout's root, under a decimal-comma locale, and with none of the caller's own settings.</summary>
    /// <param name="installed">An installed copy to run in its place, outside the checkout.</param>
    public static Process Start(
        IReadOnlyDictionary<string, string> environment,
        IEnumerable<string> arguments,
        string? installed = null
    )
    {
        var start = new ProcessStartInfo(installed ?? "dotnet", installed is null ? [Dll, .. arguments] : arguments)
        {
            WorkingDirectory = installed is null ? Repository.Root : Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start
            .Environment.Keys.Where(key => key.StartsWith("CRANEMONITOR_", StringComparison.Ordinal))
            .ToList()
            .ForEach(key => start.Environment.Remove(key));
        start.Environment["LC_ALL"] = "cs_CZ.UTF-8";
        foreach (var (key, value) in environment)
        {
            start.Environment[key] = value;
        }

        return Process.Start(start)!;
    }

    public static JsonElement Part(this JsonElement life, string id) =>
        life.GetProperty("components").EnumerateArray().Single(part => part.GetProperty("id").GetString() == id);

    public static JsonElement Motion(this JsonElement life, string id) => life.GetProperty("motions").GetProperty(id);

    public static double Number(this JsonElement element, string name) => element.GetProperty(name).GetDouble();

    public static string Text(this JsonElement element, string name) => element.GetProperty(name).GetString()!;

    /// <summary>Asserts that two life documents agree, to 1e-9, in all that was counted.</summary>
    public static void AssertSameLife(JsonElement expected, JsonElement actual)
    {
        foreach (var motion in expected.GetProperty("motions").EnumerateObject())
        {
            Array.ForEach(["samples", "lifts", "starts", "running_h", "distance_m"], name =>
                Near.Equal(motion.Value.Number(name), actual.Motion(motion.Name).Number(name), 1e-9)
            );
        }

        foreach (var part in expected.GetProperty("components").EnumerateArray())
        {
            Near.Equal(part.Number("measured"), actual.Part(part.Text("id")).Number("measured"), 1e-9);
        }
    }
}

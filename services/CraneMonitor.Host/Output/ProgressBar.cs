using Spectre.Console;

namespace CraneMonitor.Host.Output;

/// <summary>Progress on standard error: a bar on a terminal, and elsewhere a line every few seconds.</summary>
internal static class ProgressBar
{
    private const long LineEveryMs = 2000;

    public static Task<T> RunAsync<T>(string label, Func<IProgress<double>, Task<T>> work)
    {
        if (Console.IsErrorRedirected)
        {
            var last = Environment.TickCount64;
            return work(
                new Direct(share =>
                {
                    if (Environment.TickCount64 - last >= LineEveryMs)
                    {
                        last = Environment.TickCount64;
                        Console.Error.WriteLine($"{label}: {share * 100:0} %");
                    }
                })
            );
        }

        return AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .StartAsync(context =>
            {
                var task = context.AddTask(Markup.Escape(label), maxValue: 1);
                return work(new Direct(share => task.Value = share));
            });
    }

    // Progress<T> would report from the thread pool, out of order.
    private sealed class Direct(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}

using System.Globalization;
using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Reading;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Machines;
using static CraneMonitor.Host.Api.ApiRoutes;

namespace CraneMonitor.Host.Api;

internal static class AlertRoutes
{
    public static void MapAlerts(this RouteGroupBuilder api)
    {
        api.MapGet(
            "/alerts",
            (
                [AsParameters] AlertFilter filter,
                string? limit,
                string? offset,
                AlertReader reader,
                CancellationToken cancel
            ) => reader.ListAsync(filter, Whole(limit, 100), Whole(offset, 0), cancel: cancel)
        );
        api.MapGet("/alerts/{id:long}", AlertAsync);
        api.MapChange("acknowledge", Permission.HandleAlerts, (actions, actor, id, body) =>
            actions.AcknowledgeAsync(actor, id, body.Comment)
        );
        api.MapChange("comment", Permission.HandleAlerts, (actions, actor, id, body) =>
            actions.CommentAsync(actor, id, body.Comment)
        );
        api.MapChange("sign-off", Permission.SignOffSafety, (actions, actor, id, body) =>
            actions.SignOffAsync(actor, id, body.Comment)
        );
        api.MapChange("shelve", Permission.HandleAlerts, (actions, actor, id, body) =>
            actions.ShelveAsync(
                actor,
                id,
                TimeSpan.FromHours(Math.Clamp(Given(body.Hours, "hours"), 0, 1e6)),
                body.Comment
            )
        );
        api.MapChange("unshelve", Permission.HandleAlerts, (actions, actor, id, _) => actions.UnshelveAsync(actor, id));
        api.MapChange("take-out-of-service", Permission.SignOffSafety, (actions, actor, id, body) =>
            actions.TakeOutOfServiceAsync(actor, id, body.Comment)
        );
        api.MapChange("put-back-in-service", Permission.HandleAlerts, (actions, actor, id, _) =>
            actions.PutBackInServiceAsync(actor, id)
        );

        var machine = api.MapMachine();
        machine
            .MapPost("/do-not-operate", async (string id, Actor actor, HttpRequest request, SafetyActions safety) =>
                await DoneAsync(safety.BanAsync(actor, id, (await RemarkAsync(request)).Comment))
            )
            .Requires(Permission.SignOffSafety);
        machine
            .MapPost("/return-to-service", async (string id, Actor actor, HttpRequest request, SafetyActions safety) =>
                await DoneAsync(safety.ReturnToServiceAsync(actor, id, (await RemarkAsync(request)).Comment))
            )
            .Requires(Permission.SignOffSafety);
        machine.MapGet("/load-tests", async (string id, AlertReader reader, CancellationToken cancel) =>
            new ItemList<LoadTestView>(await reader.LoadTestsAsync(id, cancel))
        );
        machine.MapPost("/load-tests", DeclareAsync).Requires(Permission.SignOffSafety);
        api.MapPost("/load-tests/{id:long}/end", (long id, Actor actor, SafetyActions safety) =>
                DoneAsync(safety.EndLoadTestAsync(actor, id))
            )
            .Requires(Permission.SignOffSafety);

        api.MapGet("/alert-rules", RulesAsync);
        api.MapPut("/alert-rules/{rule}", SetRuleAsync).Requires(Permission.SignOffSafety);
    }

    private static void MapChange(
        this RouteGroupBuilder api,
        string name,
        Permission needed,
        Func<AlertActions, Actor, long, Remark, Task> change
    ) =>
        api.MapPost(
                $"/alerts/{{id:long}}/{name}",
                async (
                    long id,
                    Actor actor,
                    HttpRequest request,
                    AlertActions actions,
                    AlertReader reader,
                    CancellationToken cancel
                ) =>
                {
                    if (await reader.FindAsync(id, cancel) is not null)
                    {
                        await change(actions, actor, id, await RemarkAsync(request));
                    }

                    return await AlertAsync(id, reader, cancel);
                }
            )
            .Requires(needed);

    private static async Task<IResult> AlertAsync(long id, AlertReader reader, CancellationToken cancel) =>
        await reader.FindAsync(id, cancel) is { } alert ? Results.Ok(alert) : NotFound($"There is no alert {id}.");

    private static async Task<LoadTestView> DeclareAsync(
        string id,
        Actor actor,
        HttpRequest request,
        SafetyActions safety,
        TimeProvider clock
    )
    {
        var test = await JsonBody.ReadAsync<TestBody>(
            request,
            """Send {"to", "up_to_percent"}, and "from" and a "comment" if you like."""
        );
        return LoadTestView.Of(
            await safety.DeclareLoadTestAsync(
                actor,
                id,
                test.From ?? clock.GetUtcNow(),
                Given(test.To, "to"),
                Given(test.UpToPercent, "up_to_percent"),
                test.Comment
            )
        );
    }

    private static async Task<ItemList<RuleItem>> RulesAsync(AlertReader reader, CancellationToken cancel)
    {
        var overrides = (await reader.RulesAsync(cancel)).Overrides.ToLookup(
            row => row.Rule,
            row => new RuleBody(
                row.Machine == "" ? null : row.Machine,
                row.Subject == "" ? null : row.Subject,
                row.Enabled,
                row.Threshold,
                row.DelaySeconds,
                row.Severity
            )
        );
        return new([
            .. Rule.All.Select(rule => new RuleItem(
                rule.Name,
                rule.Title,
                rule.Severity,
                rule.Closing,
                rule.Advice,
                rule.Threshold,
                rule.DelaySeconds,
                overrides[rule.Name]
            )),
        ]);
    }

    private static async Task<IResult> SetRuleAsync(
        string rule,
        Actor actor,
        HttpRequest request,
        SafetyActions safety,
        MachineCatalog catalog
    )
    {
        var (machine, subject, enabled, threshold, delay, severity) = await JsonBody.ReadAsync<RuleBody>(
            request,
            """Send any of {"machine", "subject", "enabled", "threshold", "delay_s", "severity"}."""
        );
        return severity is { } level && !Enum.IsDefined(level)
            ? throw new InputException("'severity' is info, warning or critical.")
            : await DoneAsync(
                safety.SetRuleAsync(
                    actor,
                    new()
                    {
                        Rule = rule,
                        Machine = machine ?? "",
                        Subject = catalog.Find(machine ?? "")?.Machine.CurrentId(subject ?? "") ?? subject ?? "",
                        Enabled = enabled,
                        Threshold = threshold,
                        DelaySeconds = delay,
                        Severity = severity,
                    }
                )
            );
    }

    private static Task<Remark> RemarkAsync(HttpRequest request) =>
        JsonBody.ReadAsync<Remark>(request, """Send {"comment"}, and "hours" to shelve.""");

    private static async Task<IResult> DoneAsync(Task action)
    {
        await action;
        return Results.NoContent();
    }

    // The reader refuses a negative number, with the range.
    private static int Whole(string? text, int unlessGiven) =>
        string.IsNullOrEmpty(text) ? unlessGiven
        : int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number
        : -1;

    private static T Given<T>(T? value, string name)
        where T : struct => value ?? throw new InputException($"Give '{name}' in the body.");

    private sealed record Remark(string? Comment = null, double? Hours = null);

    private sealed record TestBody(
        DateTimeOffset? From = null,
        DateTimeOffset? To = null,
        double? UpToPercent = null,
        string? Comment = null
    );

    private sealed record RuleBody(
        string? Machine = null,
        string? Subject = null,
        bool? Enabled = null,
        double? Threshold = null,
        double? DelayS = null,
        Severity? Severity = null
    );

    private sealed record RuleItem(
        string Name,
        string Title,
        Severity Severity,
        Closing Closing,
        string Advice,
        Threshold? Threshold,
        double? DelayS,
        IEnumerable<RuleBody> Overrides
    );
}

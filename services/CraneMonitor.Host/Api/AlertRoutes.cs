using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Reading;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Host.Commands;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Machines;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Options;

namespace CraneMonitor.Host.Api;

internal static class AlertRoutes
{
    private const int LargestBody = 64 * 1024;

    public static void MapAlerts(this IEndpointRouteBuilder root)
    {
        var api = root.MapGroup("").AddEndpointFilter(RefuseBadInputAsync);
        api.MapGet("/alerts", ([AsParameters] AlertFilter filter, string? limit, string? offset, AlertReader reader, CancellationToken cancel) =>
            reader.ListAsync(filter, Whole(limit, 100), Whole(offset, 0), cancel: cancel));
        api.MapGet("/alerts/{id:long}", AlertAsync);
        api.MapChange("acknowledge", Permission.HandleAlerts, (actions, actor, id, body) => actions.AcknowledgeAsync(actor, id, body.Comment));
        api.MapChange("comment", Permission.HandleAlerts, (actions, actor, id, body) => actions.CommentAsync(actor, id, body.Comment));
        api.MapChange("sign-off", Permission.SignOffSafety, (actions, actor, id, body) => actions.SignOffAsync(actor, id, body.Comment));
        api.MapChange("shelve", Permission.HandleAlerts, (actions, actor, id, body) => actions.ShelveAsync(actor, id, TimeSpan.FromHours(Math.Clamp(Given(body.Hours, "hours"), 0, 1e6)), body.Comment));
        api.MapChange("unshelve", Permission.HandleAlerts, (actions, actor, id, _) => actions.UnshelveAsync(actor, id));
        api.MapChange("take-out-of-service", Permission.SignOffSafety, (actions, actor, id, body) => actions.TakeOutOfServiceAsync(actor, id, body.Comment));
        api.MapChange("put-back-in-service", Permission.HandleAlerts, (actions, actor, id, _) => actions.PutBackInServiceAsync(actor, id));

        var machine = api.MapGroup("/machines/{id}").AddEndpointFilter(RefuseUnknownMachineAsync);
        machine.MapPost("/do-not-operate", async (string id, Actor actor, HttpRequest request, SafetyActions safety) =>
            await DoneAsync(safety.BanAsync(actor, id, (await BodyAsync<Remark>(request)).Comment))).Requires(Permission.SignOffSafety);
        machine.MapPost("/return-to-service", async (string id, Actor actor, HttpRequest request, SafetyActions safety) =>
            await DoneAsync(safety.ReturnToServiceAsync(actor, id, (await BodyAsync<Remark>(request)).Comment))).Requires(Permission.SignOffSafety);
        machine.MapGet("/load-tests", async (string id, AlertReader reader, CancellationToken cancel) => new ItemList<LoadTestView>(await reader.LoadTestsAsync(id, cancel)));
        machine.MapPost("/load-tests", DeclareAsync).Requires(Permission.SignOffSafety);
        api.MapPost("/load-tests/{id:long}/end", (long id, Actor actor, SafetyActions safety) => DoneAsync(safety.EndLoadTestAsync(actor, id))).Requires(Permission.SignOffSafety);

        api.MapGet("/alert-rules", RulesAsync);
        api.MapPut("/alert-rules/{rule}", SetRuleAsync).Requires(Permission.SignOffSafety);
    }

    private static void MapChange(this RouteGroupBuilder api, string name, Permission needed, Func<AlertActions, Actor, long, Remark, Task> change) =>
        api.MapPost($"/alerts/{{id:long}}/{name}", async (long id, Actor actor, HttpRequest request, AlertActions actions, AlertReader reader, CancellationToken cancel) =>
        {
            if (await reader.FindAsync(id, cancel) is not null)
            {
                await change(actions, actor, id, await BodyAsync<Remark>(request));
            }

            return await AlertAsync(id, reader, cancel);
        }).Requires(needed);

    private static async Task<IResult> AlertAsync(long id, AlertReader reader, CancellationToken cancel) =>
        await reader.FindAsync(id, cancel) is { } alert ? Results.Ok(alert) : Results.Problem($"There is no alert {id}.", statusCode: StatusCodes.Status404NotFound);

    private static async Task<LoadTestView> DeclareAsync(string id, Actor actor, HttpRequest request, SafetyActions safety, TimeProvider clock)
    {
        var test = await BodyAsync<TestBody>(request);
        return LoadTestView.Of(await safety.DeclareLoadTestAsync(actor, id, test.From ?? clock.GetUtcNow(), Given(test.To, "to"), Given(test.UpToPercent, "up_to_percent"), test.Comment));
    }

    private static async Task<ItemList<RuleItem>> RulesAsync(AlertReader reader, CancellationToken cancel)
    {
        var overrides = (await reader.RulesAsync(cancel)).Overrides.ToLookup(
            row => row.Rule, row => new RuleBody(row.Machine == "" ? null : row.Machine, row.Subject == "" ? null : row.Subject, row.Enabled, row.Threshold, row.DelaySeconds, row.Severity));
        return new([.. Rule.All.Select(rule => new RuleItem(rule.Name, rule.Title, rule.Severity, rule.Closing, rule.Advice, rule.Threshold, rule.DelaySeconds, overrides[rule.Name]))]);
    }

    private static async Task<IResult> SetRuleAsync(string rule, Actor actor, HttpRequest request, SafetyActions safety)
    {
        var (machine, subject, enabled, threshold, delay, severity) = await BodyAsync<RuleBody>(request);
        return severity is { } level && !Enum.IsDefined(level) ? throw new InputException("'severity' is info, warning or critical.")
            : await DoneAsync(safety.SetRuleAsync(actor, new() { Rule = rule, Machine = machine ?? "", Subject = subject ?? "", Enabled = enabled, Threshold = threshold, DelaySeconds = delay, Severity = severity }));
    }

    private static async Task<IResult> DoneAsync(Task action)
    {
        await action;
        return Results.NoContent();
    }

    // The reader refuses a negative number, with the range.
    private static int Whole(string? text, int unlessGiven) => string.IsNullOrEmpty(text) ? unlessGiven : int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : -1;

    private static T Given<T>(T? value, string name)
        where T : struct => value ?? throw new InputException($"Give '{name}' in the body.");

    // The framework's own binding answers a bad body with no cause.
    internal static async Task<T> BodyAsync<T>(HttpRequest request)
    {
        var buffer = new byte[LargestBody + 1];
        var length = await request.Body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, request.HttpContext.RequestAborted);
        try
        {
            using var json = new MemoryStream(length == 0 ? "{}"u8.ToArray() : length <= LargestBody ? buffer[..length] : throw new InputException($"The body has more than {LargestBody} bytes."));
            return await JsonSerializer.DeserializeAsync<T>(json, request.HttpContext.RequestServices.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions)
                ?? throw new InputException("The body must be a JSON object.");
        }
        catch (JsonException error)
        {
            throw new InputException($"The body is not valid at {error.Path}: it is broken JSON, an unknown field or a value of the wrong kind.", error);
        }
    }

    internal static async ValueTask<object?> RefuseBadInputAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            return await next(context);
        }
        catch (InputException refusal)
        {
            return Results.Problem(refusal.Message, statusCode: refusal is AccessDeniedException ? StatusCodes.Status403Forbidden : StatusCodes.Status400BadRequest);
        }
    }

    private static async ValueTask<object?> RefuseUnknownMachineAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var (id, catalog) = (context.GetArgument<string>(0), context.HttpContext.RequestServices.GetRequiredService<MachineCatalog>());
        return catalog.Find(id) is null ? Results.Problem(catalog.NoSuchMachine(id).Message, statusCode: StatusCodes.Status404NotFound) : await next(context);
    }

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record Remark(string? Comment, double? Hours);

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record TestBody(DateTimeOffset? From, DateTimeOffset? To, double? UpToPercent, string? Comment);

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record RuleBody(string? Machine, string? Subject, bool? Enabled, double? Threshold, double? DelayS, Severity? Severity);

    private sealed record RuleItem(string Name, string Title, Severity Severity, Closing Closing, string Advice, Threshold? Threshold, double? DelayS, IEnumerable<RuleBody> Overrides);
}

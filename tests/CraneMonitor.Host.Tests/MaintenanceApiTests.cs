using System.Net;
using System.Text;
using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Planning;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Host.Tests;

public class MaintenanceApiTests(TestServer server) : IClassFixture<TestServer>
{
    private const string Records = "machines/crane/maintenance";

    [Theory]
    [InlineData("{", "cannot be read")]
    [InlineData("null", "is null")]
    [InlineData("""{"work":null}""", "$.work cannot be null")]
    [InlineData("""{"work":{}}""", "It lacks 'kind'.")]
    [InlineData("""{"work":{"kind":"painted"}}""", "There is no kind 'painted'.")]
    [InlineData("""{"subject":"hoist/rope","work":{"kind":"replacement","useed":0.5}}""", "field 'useed' does not")]
    [InlineData("""{"subject":"hoist/rope","work":{"kind":"prior-use","basis":"recorded"}}""", "'used'")]
    [InlineData(
        """{"subject":"hoist/rope","at":"2020-01-01T10:00:00","work":{"kind":"replacement"}}""",
        "needs its offset"
    )]
    [InlineData("""{"subject":"hoist/rope","at":5,"work":{"kind":"replacement"}}""", "$.at")]
    [InlineData(
        """{"subject":"hoist/rope","work":{"kind":"overhaul","full_load_hours":100}}""",
        "record a replacement"
    )]
    [InlineData(
        """{"subject":"hoist/rope","work":{"kind":"replacement","moved_from":"crane/hoist/cord"}}""",
        "not a monitored place"
    )]
    [InlineData("""{"note":"n","work":{"kind":"standstill","from":"2020-01-01T10:00:00Z"}}""", "It lacks 'to'.")]
    [InlineData("""{"note":"n","work":{"kind":"leave-out","to":"2020-01-01T10:00:00Z"}}""", "'from'")]
    [InlineData("""{"note":"n","subject":"hoist","work":{"kind":"doubt-checked","doubt":"ghost"}}""", "$.work.doubt")]
    [InlineData("""{"subject":"hoist","work":{"kind":"doubt-checked","doubt":"snag"}}""", "Give the reason")]
    public async Task A_wrong_record_is_refused_with_its_cause(string body, string cause)
    {
        var problem = await SendAsync(HttpMethod.Post, Records, HttpStatusCode.BadRequest, body);

        var detail = problem.GetProperty("detail").GetString();
        Assert.Contains(cause, detail);
        Assert.DoesNotContain("CraneMonitor.", detail);
    }

    [Fact]
    public async Task A_correction_is_a_maintenance_users_and_is_listed_until_and_after_it_is_undone()
    {
        const string Body = """
            {"subject": "hoist", "note": "Cable torn", "work": {"kind": "leave-out", "signal": "load_kg",
             "from": "2020-01-01T10:00:00+01:00", "to": "2020-01-01T12:00:00+01:00"}}
            """;
        await SendAsync(HttpMethod.Post, Records, HttpStatusCode.Forbidden, Body, Role.Safety);

        var record = await SendAsync(HttpMethod.Post, Records, HttpStatusCode.Created, Body);
        await SendAsync(HttpMethod.Post, $"maintenance/{record.GetProperty("id")}/undo", HttpStatusCode.OK);

        var list = await SendAsync(HttpMethod.Get, $"{Records}?subject=hoist", HttpStatusCode.OK);
        var listed = Assert.Single(list.GetProperty("items").EnumerateArray());
        Assert.Equal("load_kg", listed.GetProperty("work").GetProperty("signal").GetString());
        Assert.Equal("Cable torn", listed.GetProperty("note").GetString());
        Assert.Equal(JsonValueKind.String, listed.GetProperty("undone_at").ValueKind);
    }

    [Fact]
    public async Task The_api_document_has_each_kind_of_correction()
    {
        var document = await SendAsync(HttpMethod.Get, "openapi.json", HttpStatusCode.OK);

        var work = document.GetProperty("components").GetProperty("schemas").GetProperty("Work");
        var kinds = work.GetProperty("discriminator").GetProperty("mapping").EnumerateObject();
        Assert.Superset(
            new HashSet<string> { "leave-out", "clock-shift", "standstill", "light-duty", "doubt-checked" },
            kinds.Select(kind => kind.Name).ToHashSet()
        );
    }

    [Fact]
    public async Task A_discarded_rope_is_planned_for_today_until_the_record_is_undone()
    {
        var record = await SendAsync(
            HttpMethod.Post,
            Records,
            HttpStatusCode.Created,
            """{"subject":"hoist/rope","work":{"verdict":"discard","kind":"inspection"}}"""
        );
        var plan = await PlanAsync();
        var rope = Assert.Single(plan.GetProperty("items").EnumerateArray(), item =>
            item.GetProperty("kind").GetString() == "part"
        );
        Assert.Equal(plan.GetProperty("today").GetString(), rope.GetProperty("order_by").GetString());

        await SendAsync(HttpMethod.Post, $"maintenance/{record.GetProperty("id")}/undo", HttpStatusCode.OK);

        Assert.DoesNotContain((await PlanAsync()).GetProperty("items").EnumerateArray(), item =>
            item.GetProperty("kind").GetString() == "part"
        );
        Assert.Equal(
            JsonValueKind.String,
            (await SendAsync(HttpMethod.Get, Records, HttpStatusCode.OK))
                .GetProperty("items")[0]
                .GetProperty("undone_by")
                .ValueKind
        );
        Assert.Equal(
            1,
            (await SendAsync(HttpMethod.Get, "machines/crane/components/hoist/rope/installations", HttpStatusCode.OK))
                .GetProperty("items")
                .GetArrayLength()
        );
        await SendAsync(HttpMethod.Get, "machines/crane/components/hoist/rope/history", HttpStatusCode.OK);
        await SendAsync(HttpMethod.Get, "machines/crane/components/hoist/cord/history", HttpStatusCode.NotFound);
        await SendAsync(HttpMethod.Get, "planner?months=0", HttpStatusCode.BadRequest);
    }

    [Fact]
    public async Task A_calendar_link_opens_the_feed_alone_until_it_is_renewed_or_revoked_or_its_user_is_disabled()
    {
        var plan = await SendAsync(
            HttpMethod.Post,
            "machines/crane/inspections",
            HttpStatusCode.Created,
            """{"name":"Hook; latch","every_days":30,"first_due":"2020-01-01"}"""
        );
        var (links, user) = (
            server.Get<CalendarLinks>(),
            new Actor(await server.AddUserAsync(Role.Manager), Role.Manager)
        );
        var (old, secret) = (
            await links.RenewAsync(user, TestServer.Cancel),
            await links.RenewAsync(user, TestServer.Cancel)
        );
        using var client = server.Client();

        var feed = await client.GetStringAsync($"/calendar/{secret}.ics", TestServer.Cancel);

        Assert.Contains($"UID:inspection/crane/{plan.GetProperty("plan")}@cranemonitor\r\n", feed);
        Assert.Contains(@"SUMMARY:Overdue: Hook\; latch", feed);
        Assert.Contains("DTSTART;VALUE=DATE:", feed);
        client.DefaultRequestHeaders.Authorization = new("Bearer", secret);
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await client.GetAsync("/api/v1/planner", TestServer.Cancel)).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await client.GetAsync($"/calendar/{old}.ics", TestServer.Cancel)).StatusCode
        );
        await links.RevokeAsync(user, TestServer.Cancel);
        Assert.False(await links.OpensAsync(secret, TestServer.Cancel));
        secret = await links.RenewAsync(user, TestServer.Cancel);
        await server.Get<Users>().DisableAsync(Actor.CommandLine, user.Name);
        Assert.False(await links.OpensAsync(secret, TestServer.Cancel));
    }

    [Theory]
    [InlineData("6213", "\"6213\"")]
    [InlineData("00123", "\"=\"\"00123\"\"\"")]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData("1/2\" pin", "\"1/2\"\" pin\"")]
    public void The_parts_list_adds_up_a_part_number_and_keeps_it_text(string number, string cell)
    {
        var day = new DateOnly(2027, 1, 5);
        var part = new DueItem(
            DueKind.Part,
            "a",
            "A",
            "hoist/rope",
            "Rope",
            Status.Watch,
            "",
            day.AddDays(60),
            day.AddDays(9),
            number
        );

        var csv = Encoding.UTF8.GetString(
            PartsList.Csv(new(day, day, [part, part with { MachineName = "B", OrderBy = day }], 0))
        );

        Assert.Equal($"{cell},\"Rope\",2,2027-01-05,\"A, B\"", csv.Split("\r\n")[1]);
    }

    private async Task<JsonElement> PlanAsync()
    {
        await server.Get<LedgerUpdater>().UpdateAsync("crane", TestServer.Cancel);
        return await SendAsync(HttpMethod.Get, "planner", HttpStatusCode.OK);
    }

    private async Task<JsonElement> SendAsync(
        HttpMethod method,
        string path,
        HttpStatusCode expected,
        string body = null,
        Role role = Role.Maintenance
    )
    {
        using var client = server.Client();
        using var request = new HttpRequestMessage(method, "/api/v1/" + path)
        {
            Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json"),
        };
        request.Headers.Authorization = new(
            "Bearer",
            await server.Get<Tokens>().AddAsync(Actor.CommandLine, $"{Guid.NewGuid():N}", role)
        );
        using var response = await client.SendAsync(request, TestServer.Cancel);
        var text = await response.Content.ReadAsStringAsync(TestServer.Cancel);
        Assert.True(expected == response.StatusCode, $"{response.StatusCode}: {text}");
        return JsonElement.Parse(text);
    }
}

using System.Net;
using System.Text;
using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Alerts.Events;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Host.Tests;

public class AlertApiTests(TestServer server) : IClassFixture<TestServer>
{
    [Fact]
    public async Task Overloads_are_listed_newest_first_and_go_through_their_life_cycle()
    {
        var start = new DateTimeOffset(2025, 3, 1, 8, 0, 0, TimeSpan.Zero).ToUnixTimeMilliseconds();
        Sample[] samples = [new(start, 1875), new(start + 3000, 0), new(start + 60_000, 2500), new(start + 61_000, 0)];
        await server
            .Get<EventWatcher>()
            .WatchAsync([new Arrival(new("crane", "hoist", samples), start, IsReplay: true)], true, TestServer.Cancel);

        var list = await SendAsync(
            "GET alerts?rule=overload&machine=crane&state=open&severity=critical&limit=1&offset=1"
        );
        var older = Assert.Single(list.GetProperty("items").EnumerateArray());
        Assert.Equal("2", Fields(list, "total"));
        Assert.Equal(
            "crane|overload|unacknowledged|150|% of rated load|3|True",
            Fields(older, "machine", "rule", "state", "peak", "peak_unit", "duration_s", "late")
        );
        Assert.Equal("1", Fields(await SendAsync("GET alerts?from=2025-03-01T09:00:30+01:00&to=2025-03-02"), "total"));

        (string Action, string Body, string State)[] steps =
        [
            ("shelve", """{"hours":1.5,"comment":"a"}""", "shelved"),
            ("unshelve", "", "unacknowledged"),
            ("take-out-of-service", """{"comment":"b"}""", "out-of-service"),
            ("put-back-in-service", "", "unacknowledged"),
            ("acknowledge", "", "acknowledged"),
            ("comment", """{"comment":"c"}""", "acknowledged"),
            ("sign-off", """{"comment":"d"}""", "closed"),
        ];
        foreach (var (action, body, state) in steps)
        {
            Assert.Equal(state, Fields(await SendAsync($"POST alerts/{Fields(older, "id")}/{action}", body), "state"));
        }

        Assert.Equal(
            "signed-off|d",
            Fields(
                (await SendAsync($"GET alerts/{Fields(older, "id")}")).GetProperty("history").EnumerateArray().Last(),
                "change",
                "comment"
            )
        );
    }

    [Fact]
    public async Task Do_not_operate_shows_in_the_list_and_the_life_document_until_the_return_to_service()
    {
        await SendAsync(
            "POST machines/crane/do-not-operate",
            """{"comment":"Cracked hook"}""",
            HttpStatusCode.NoContent
        );
        Assert.Equal(
            "Cracked hook",
            Fields((await SendAsync("GET machines")).GetProperty("items")[0].GetProperty("do_not_operate"), "reason")
        );
        Assert.Equal(
            "Cracked hook",
            Fields((await SendAsync("GET machines/crane/life")).GetProperty("do_not_operate"), "reason")
        );

        await SendAsync(
            "POST machines/crane/return-to-service",
            """{"comment":"New hook"}""",
            HttpStatusCode.NoContent
        );
        Assert.False((await SendAsync("GET machines/crane/life")).TryGetProperty("do_not_operate", out _));
    }

    [Fact]
    public async Task Load_tests_and_overrides_come_back_as_they_were_set()
    {
        await SendAsync(
            "POST machines/crane/load-tests",
            """{"from":"2024-01-01T08:00:00Z","to":"2024-01-01T09:00:00Z","up_to_percent":125}"""
        );
        await SendAsync(
            "PUT alert-rules/overload",
            """{"machine":"crane","subject":"hoist","threshold":105.5}""",
            HttpStatusCode.NoContent
        );

        Assert.Equal(
            "125",
            Fields((await SendAsync("GET machines/crane/load-tests")).GetProperty("items")[0], "up_to_percent")
        );
        Assert.Equal(
            "hoist|105.5",
            Fields(
                (await SendAsync("GET alert-rules")).GetProperty("items")[0].GetProperty("overrides")[0],
                "subject",
                "threshold"
            )
        );
    }

    [Theory]
    [InlineData("GET alerts?state=new", "", 400, "out-of-service")]
    [InlineData("GET alerts?from=1.3.2026", "", 400, "ISO time")]
    [InlineData("GET alerts?limit=many", "", 400, "'limit'")]
    [InlineData("POST alerts/999/acknowledge", "", 404, "no alert 999")]
    [InlineData("POST machines/crame/do-not-operate", "", 404, "crane")]
    [InlineData("POST machines/crane/do-not-operate", "", 400, "reason")]
    [InlineData("POST machines/crane/load-tests", "{}", 400, "'to'")]
    [InlineData("PUT alert-rules/overload", """{"treshold":120}""", 400, "treshold")]
    [InlineData("PUT alert-rules/overload", """{"threshold":5}""", 400, "50 to 300")]
    [InlineData("PUT alert-rules/overload", """{"threshold":120,"threshold":300}""", 400, "Duplicate")]
    [InlineData(
        "POST machines/crane/load-tests",
        """{"to":"2024-01-01T09:00:00","up_to_percent":125}""",
        400,
        "needs its offset"
    )]
    [InlineData("POST reports", """{"format":"pdf","form":"2026-01-01"}""", 400, "'form'")]
    [InlineData("POST monthly-reports", """{"address":"a@example.com","machin":"crane"}""", 400, "'machin'")]
    [InlineData("GET machines/crane/use?from=yesterday", "", 400, "from=yesterday")]
    [InlineData(
        "GET machines/crane/motions/hoist/history?from=2026-01-02&to=2026-01-01",
        "",
        400,
        "'from' must come before"
    )]
    [InlineData("GET machines/crame/usage", "", 404, "'crane'")]
    [InlineData("GET machines/crane/components/hoist/chain/explanation", "", 404, "hoist/chain")]
    [InlineData("POST maintenance/1/undo", "", 403, "maintenance")]
    public async Task Bad_input_is_a_problem_that_names_its_cause(
        string route,
        string body,
        int status,
        string cause
    ) =>
        Assert.Contains(
            cause,
            Fields(await SendAsync(route, body, (HttpStatusCode)status), "detail"),
            StringComparison.Ordinal
        );

    [Fact]
    public async Task A_thinned_trace_keeps_a_spike_of_one_sample()
    {
        const long Start = 1_700_000_000_000;
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, 20_000)
                .Select(index => new Sample(Start + 100L * index, index == 12_345 ? 2000 : 1000 + index % 7)),
        ];
        await server.Get<ITelemetryStore>().WriteAsync([new("crane", "hoist", samples)], TestServer.Cancel);

        var trace = (
            await SendAsync(
                "GET machines/crane/motions/hoist/history?from=2023-11-14T22:13:20Z&to=2023-11-14T22:46:40Z"
            )
        )
            .GetProperty("load_kg")
            .EnumerateArray()
            .ToList();

        // Up to four points for each of 600 buckets.
        Assert.InRange(trace.Count, 600, 2401);
        Assert.Equal(
            Start + 1_234_500,
            Assert
                .Single(trace, point => Fields(point, "value") == "2000")
                .GetProperty("time")
                .GetDateTimeOffset()
                .ToUnixTimeMilliseconds()
        );
    }

    private static string Fields(JsonElement json, params string[] names) =>
        string.Join('|', names.Select(json.GetProperty));

    private async Task<JsonElement> SendAsync(
        string route,
        string body = "",
        HttpStatusCode expected = HttpStatusCode.OK
    )
    {
        using var client = server.Client();
        client.DefaultRequestHeaders.Authorization = new(
            "Bearer",
            await server.Get<Tokens>().AddAsync(Actor.CommandLine, $"test-{Guid.NewGuid():N}", Role.Safety)
        );
        using var request = new HttpRequestMessage(new(route.Split(' ')[0]), "/api/v1/" + route.Split(' ')[1])
        {
            Content = body == "" ? null : new StringContent(body, Encoding.UTF8, "application/json"),
        };
        using var response = await client.SendAsync(request, TestServer.Cancel);
        var text = await response.Content.ReadAsStringAsync(TestServer.Cancel);
        Assert.True(response.StatusCode == expected, $"{route} gave {response.StatusCode}: {text}");
        return text == "" ? default : JsonElement.Parse(text);
    }
}

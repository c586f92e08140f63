using System.Text.Json;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Revisions;

/// <summary>The hoist works on Monday and on Wednesday, and is modified on Tuesday.</summary>
public class ModificationTests
{
    private const long Tuesday = MotionScript.Monday + Edits.Day;
    private const string Period = "hoist/working-period";
    private const string Rated = "rated_load: 8000 kg";
    private const string Uprated = "rated_load: 12500 kg";

    private static readonly string File = PolledHoist.Medium.Yaml();
    private static readonly List<Sample> Monday = PolledHoist.Medium.Work(3);
    private static readonly List<Sample> Wednesday = PolledHoist.Medium.Work(2, start: Tuesday + Edits.Day);

    public static TheoryData<string, string> Changes =>
        new()
        {
            { Rated, Uprated },
            { "group: M5", "group: M7" },
            { "group: M5", "group: M3" },
            { "class: A5", "class: A8" },
            { "rated_work: 100 MJ", "rated_work: 900 MJ" },
            { "falls: 4", "falls: 2" },
            { "travel: 12 m", "travel: 20 m" },
            { "structure: { class: A5 }", "structure: { kind: counter, starts: 1000000000 }" },
        };

    [Fact]
    public void An_uprated_hoist_counts_each_run_against_the_rating_of_its_day()
    {
        // Polled fast, since each run is counted one interval too long.
        var hoist = PolledHoist.Medium;
        List<Sample> samples = [.. hoist.Work(3, hertz: 20), .. hoist.Work(2, hertz: 20, Tuesday + Edits.Day)];

        var totals = Count(new Edits(File).Change(Rated, Uprated, Tuesday).Machine, samples);

        // A cycle runs 40 s with 6 t and 40 s empty, the block weighs 150 kg, and M5 allows 1,600 hours.
        double Cycle(double rated) => 40 * (Math.Pow(6150 / (rated + 150), 3) + Math.Pow(150 / (rated + 150), 3));
        var expected = ((3 * Cycle(8000)) + (2 * Cycle(12_500))) / (1600 * 3600);
        Assert.InRange(totals.FindComponent(Period).Measured / expected, 0.995, 1.005);
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public void Use_before_a_modification_stands_and_later_use_adds_at_the_new_rate(string text, string to)
    {
        var modified = new Edits(File).Change(text, to, Tuesday);
        var before = Count(Parse(File), Monday);
        var after = Count(Parse(modified.Yaml), Wednesday);

        var unused = Count(modified.Machine, Monday);
        var used = Count(modified.Machine, [.. Monday, .. Wednesday]);

        foreach (var part in before.Components)
        {
            Near.Equal(part.Measured, unused.FindComponent(part.Id).Measured, 1e-9);
            var sum = part.Measured + after.FindComponent(part.Id).Measured;
            Assert.InRange(used.FindComponent(part.Id).Measured / sum, 0.99, 1.01);
        }
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public void The_totals_are_the_same_wherever_the_pass_is_resumed(string text, string to)
    {
        var random = new Random(to.Length);
        var midRun = Monday[random.Next(Monday.Count)].Time;
        var machine = new Edits(File)
            .Change(text, to, midRun)
            .Change("  hoist:", "  main:\n    formerly: hoist", Tuesday)
            .Change("dead_mass: 150", "dead_mass: 250", Tuesday)
            .Machine;
        List<Sample> samples = [.. Monday, .. Wednesday];

        var pass = new LifePass(machine, TimeZoneInfo.Utc);
        foreach (var sample in samples)
        {
            pass.Add(0, sample);
            pass = random.Next(50) == 0 ? new LifePass(machine, TimeZoneInfo.Utc, pass.Save()) : pass;
        }

        Assert.Equal(Json(Count(machine, samples)), Json(pass.Totals()));
    }

    [Fact]
    public void A_later_correction_reaches_the_whole_past_and_keeps_the_modification()
    {
        var uprated = new Edits(File).Change(Rated, Uprated, Tuesday);
        var before = Count(uprated.Machine, [.. Monday, .. Wednesday]);

        uprated.Change("      rope:", "      wire:\n        kind: rope\n        formerly: rope\n        dry: true");

        var after = Count(uprated.Machine, [.. Monday, .. Wednesday]);
        Near.Equal(before.FindComponent(Period).Measured, after.FindComponent(Period).Measured, 1e-9);
        Near.Equal(5 * before.FindComponent("hoist/rope").Measured, after.FindComponent("hoist/wire").Measured, 1e-9);
    }

    [Fact]
    public void Correcting_the_modified_value_leaves_the_old_one_and_correcting_it_back_undoes_it()
    {
        var edits = new Edits(File).Change(Rated, Uprated, Tuesday).Change(Uprated, "rated_load: 12000 kg");

        Assert.Equal(8000, edits.Machine.AsOf(Tuesday - 1).Motions[0].RatedLoad);
        Assert.Equal(12_000, edits.Machine.AsOf(Tuesday).Motions[0].RatedLoad);
        Assert.Empty(edits.Save(File).Machine.Lineage.Eras);
    }

    [Fact]
    public void Going_back_to_an_earlier_file_undoes_the_modifications_since_and_no_others()
    {
        var edits = new Edits(File).Change("group: M5", "group: M6", Tuesday);
        var regrouped = edits.Yaml;
        edits.Change(Rated, Uprated, Tuesday + 10).Change(Uprated, "rated_load: 14 t", Tuesday + 20);

        var lineage = edits.Save(regrouped).Machine.Lineage;

        Assert.Equal(Tuesday, Assert.Single(lineage.Eras).Until);
        Assert.Equal([2], lineage.Modifications.Keys);
    }

    [Fact]
    public void The_same_text_with_a_date_gives_the_last_edit_that_date()
    {
        var edits = new Edits(File).Change(Rated, Uprated);

        Assert.Equal(Tuesday, Assert.Single(edits.Save(edits.Yaml, Tuesday).Machine.Lineage.Eras).Until);
        Assert.Equal(Tuesday + 5, Assert.Single(edits.Save(edits.Yaml, Tuesday + 5).Machine.Lineage.Eras).Until);
    }

    [Fact]
    public void The_files_own_key_dates_a_modification_and_may_go_afterwards()
    {
        var edits = new Edits(File).Save("effective_from: 2026-01-06\n" + File.Replace(Rated, Uprated));

        Assert.Equal(Tuesday, Assert.Single(edits.Machine.Lineage.Eras).Until);
        Assert.Equal(Tuesday, Assert.Single(edits.Save(File.Replace(Rated, Uprated)).Machine.Lineage.Eras).Until);
    }

    [Fact]
    public void A_modification_that_is_entered_late_goes_before_those_of_a_later_date()
    {
        var machine = new Edits(File)
            .Change("group: M5", "group: M6", Tuesday + Edits.Day)
            .Change(Rated, Uprated, Tuesday)
            .Machine;

        var states = new[] { Tuesday - 1, Tuesday, Tuesday + Edits.Day }.Select(time => machine.AsOf(time).Motions[0]);
        Assert.Equal(
            [(8000, "M5"), (12_500, "M5"), (12_500, "M6")],
            states.Select(one => (one.RatedLoad, one.Group.Name))
        );
    }

    [Fact]
    public void A_rope_of_another_type_begins_at_its_replacement_and_the_old_one_keeps_its_figure()
    {
        var edits = new Edits(File).Change("diameter: 15 mm", "diameter: 14 mm", Tuesday);
        var history = new ServiceHistory([new WorkDone(1, "hoist/rope", Tuesday, new Replacement())]);

        var rope = Count(edits.Machine, [.. Monday, .. Wednesday], history).FindComponent("hoist/rope");

        var old = Count(Parse(File), Monday).FindComponent("hoist/rope");
        var fitted = Count(Parse(edits.Yaml), Wednesday).FindComponent("hoist/rope");
        Near.Equal(old.Measured, Assert.Single(rope.Fitting.Ended).Measured, 1e-9);
        Assert.InRange(rope.Measured / fitted.Measured, 0.999, 1.001);
    }

    [Fact]
    public void A_modification_that_is_dated_before_the_checkpoint_still_leaves_its_use()
    {
        var pass = new LifePass(Parse(File), TimeZoneInfo.Utc);
        Monday.ForEach(sample => pass.Add(0, sample));
        var machine = new Edits(File).Change("group: M5", "group: M8", Monday[100].Time).Machine;

        var resumed = new LifePass(machine, TimeZoneInfo.Utc, pass.Save());

        Near.Equal(pass.End().FindComponent(Period).Measured, resumed.End().FindComponent(Period).Measured, 1e-9);
    }

    [Fact]
    public void The_period_that_an_overhaul_has_set_outlasts_another_group()
    {
        var history = new ServiceHistory([new WorkDone(1, Period, MotionScript.Monday - 1, new Overhaul(500))]);
        var machine = new Edits(File).Change("group: M5", "group: M8", Tuesday).Machine;

        var period = Count(machine, [.. Monday, .. Wednesday], history).FindComponent(Period);

        Near.Equal(500, period.Figures["limit_h"], 1e-9);
        Near.Equal(period.Figures["full_load_h"] / 500, period.Measured, 1e-9);
    }

    [Fact]
    public void A_text_that_was_edited_from_before_a_modification_is_refused_unless_it_has_that_too()
    {
        var stale = new Edits(File).Change(Rated, Uprated, Tuesday).Save("name: Seven\n" + File);
        var current = new Edits(File).Change(Rated, Uprated, Tuesday).Change("motions:", "name: Seven\nmotions:");
        var corrected = new Edits(File).Change(Rated, Uprated).Save("name: Seven\n" + File);

        var error = Assert.Throws<InputException>(() => stale.Series.Rules.RefuseLostModifications(editedFrom: 1));

        Assert.Contains("modified in revision 2", error.Message, StringComparison.Ordinal);
        current.Series.Rules.RefuseLostModifications(editedFrom: 1);
        corrected.Series.Rules.RefuseLostModifications(editedFrom: 1);
    }

    [Theory]
    [InlineData("      structure: { class: A5 }\n", true)]
    [InlineData("      structure: { class: A5 }\n", false)]
    [InlineData("    group: M5\n", true)]
    public void A_part_that_a_modification_puts_back_has_all_its_use(string line, bool isRemovalDated)
    {
        var machine = new Edits(File)
            .Change(line, "", isRemovalDated ? Tuesday : null)
            .Change(Rated, Uprated, Tuesday + 1)
            .Save(File.Replace(Rated, Uprated), Tuesday + (2 * Edits.Day))
            .Machine;
        var neverRemoved = new Edits(File).Change(Rated, Uprated, Tuesday + 1).Machine;

        var totals = Count(machine, [.. Monday, .. Wednesday]);

        foreach (var part in Count(neverRemoved, [.. Monday, .. Wednesday]).Components)
        {
            Near.Equal(part.Measured, totals.FindComponent(part.Id).Measured, 1e-9);
        }
    }

    [Theory]
    [InlineData("", 0.6)]
    [InlineData("earlier_use: { hoist/rope: { consumed: 20 %, basis: recorded } }", 0.6)]
    [InlineData("earlier_use: { hoist/rope: { consumed: 90 %, basis: recorded } }", 0.9)]
    public void A_modification_never_lowers_earlier_use(string entry, double share)
    {
        var used = File + "\nearlier_use: { hoist/rope: { consumed: 60 %, basis: recorded } }";

        var machine = new Edits(used).Save($"{File}\n{entry}", Tuesday).Machine;

        Near.Equal(share, machine.FindComponent("hoist/rope").EarlierShare.Value, 1e-9);
    }

    [Theory]
    [InlineData(13.2, "13 mm", Verdict.Discard)]
    [InlineData(14.9, "18 mm", Verdict.Sound)]
    public void An_inspection_is_judged_by_the_rope_of_its_day(double measured, string diameter, Verdict verdict)
    {
        var machine = new Edits(File).Change("diameter: 15 mm", $"diameter: {diameter}", Tuesday).Machine;
        var inspection = new WorkDone(
            1,
            "hoist/rope",
            Tuesday - 1,
            new Inspection(Verdict.Sound, DiameterMm: measured)
        );

        var judgement = new ServiceHistory([inspection]).Judge(machine.FindComponent("hoist/rope"), fitting: 0);

        Assert.Equal(verdict, judgement.Verdict);
    }

    [Fact]
    public void Hours_before_monitoring_keep_their_share_of_the_limit_of_their_time()
    {
        var used = File + $"\nearlier_use: {{ {Period}: {{ running_time: 800 h, basis: recorded }} }}";

        var machine = new Edits(used).Change("group: M5", "group: M6", Tuesday).Machine;

        Near.Equal(0.5, machine.FindComponent(Period).EarlierShare.Value, 1e-9);
    }

    [Theory]
    [InlineData("2026-07-01", "2026-06-30T22:00:00Z")]
    [InlineData("2026-1-6 14:30", "2026-01-06T13:30:00Z")]
    [InlineData("2026-01-06T14:30:15.5Z", "2026-01-06T14:30:15.5Z")]
    [InlineData("2026-01-06T14:30:15.123456-05:00", "2026-01-06T19:30:15.123Z")]
    public void A_date_without_an_offset_is_in_the_plants_zone(string text, string utc) =>
        Assert.Equal(
            DateTimeOffset.Parse(utc, System.Globalization.CultureInfo.InvariantCulture).ToUnixTimeMilliseconds(),
            EffectiveDate.Parse(text).In(TimeZoneInfo.FindSystemTimeZoneById("Europe/Prague"))
        );

    [Theory]
    [InlineData("1.3.2026")]
    [InlineData("1900-01-01")]
    [InlineData("yesterday")]
    public void What_is_no_date_is_refused_with_its_line(string text) =>
        Assert.StartsWith(
            $"c.yaml:1: effective_from: '{text}' is not a date",
            Assert.Throws<InputException>(() => Parse($"effective_from: {text}\n{File}")).Message,
            StringComparison.Ordinal
        );

    private static Machine Parse(string yaml) => MachineFile.Parse("crane", yaml, "c.yaml");

    private static string Json(MachineTotals totals) => JsonSerializer.Serialize(totals);

    private static MachineTotals Count(Machine machine, List<Sample> samples, ServiceHistory history = null)
    {
        var pass = new LifePass(machine, TimeZoneInfo.Utc, history: history);
        samples.ForEach(sample => pass.Add(0, sample));
        return pass.End();
    }
}

using System.Text.Json;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Tests.Pass;

namespace CraneMonitor.Life.Tests.Assessment;

public class ExplanationTests
{
    [Theory]
    [MemberData(nameof(PassPropertyTests.AllExamples), MemberType = typeof(PassPropertyTests))]
    public void Every_figure_has_its_formula_source_inputs_and_steps_and_they_end_in_it(string id) =>
        Assert.All(Examples.Load(id).Components.Select(DesignCheck.Explain), explained =>
        {
            Assert.All(explained.Checks.Select(check => check.Explanation).Append(explained.Life), one =>
                Assert.True(one is { Formula.Length: > 0, Source.Length: > 0, Inputs.Count: > 0 })
            );
            Assert.All(explained.Checks, check =>
                Assert.Equal(
                    (check.Name, check.Value),
                    (check.Explanation.Steps[^1].Symbol, check.Explanation.Steps[^1].Value)
                )
            );
            Assert.Contains(explained.Component, JsonSerializer.Serialize(explained, ContractJson.Options));
        });

    [Fact]
    public void Inputs_say_whether_they_were_stated_assumed_or_left_to_the_default()
    {
        var inputs = DesignCheck
            .ExplainLife(Examples.Stacker.FindComponent("hoist/rope"))
            .Inputs.ToDictionary(input => input.Key, input => (input.Value, input.Origin));

        Assert.Equal(("17 mm", Origin.Stated), inputs["diameter"]);
        Assert.Equal(("47 m", Origin.Assumed), inputs["fall_at_start"]);
        Assert.Equal(("0.4", Origin.Default), inputs["life_factor"]);
        Assert.Equal(("0.98", Origin.Stated), inputs["hoist.reeving.sheave_efficiency"]);
    }

    [Fact]
    public void The_life_document_has_the_design_figures_at_the_highest_load_seen_without_design_factors()
    {
        var rope = Examples
            .Load("overhead-8t")
            .Analyze(new MotionScript().Load(2000).Wait(2).Load(5000).Wait(2).Load(0).Wait(1).Samples)
            .Part("hoist/rope");

        Near.Equal(157_900 / (5150 * 9.81 / (4 * 0.99)), rope.Figures["safety_factor"], 1e-9);
        Assert.Equal("hoist 5000 kg", rope.AtHighestLoad[0].Case);
    }

    [Fact]
    public void The_group_gives_what_is_required_unless_the_file_does()
    {
        var checks = DesignCheck
            .Of(
                Rig.Hoist(
                    "kind: rope, diameter: 10 mm, breaking_force: 60 kN, sheave_diameter: 190 mm",
                    "reeving: { falls: 2 },"
                )
            )
            .Checks;

        Assert.Equal(
            [("safety_factor", 4.5, true), ("sheave_ratio", 20, false), ("drum_ratio", 18, true)],
            checks.Select(check => (check.Name, check.Limit, check.Ok))
        );
    }

    [Fact]
    public void The_check_says_which_signals_a_component_needs_and_whether_they_are_sent()
    {
        var needs = DesignCheck
            .Of(Examples.Load("garage-1t", "sends: [position_m]", "sends: [brake_closed]"))
            .Signals.Where(need => need.Component == "bridge/girder");

        Assert.Equal(
            [("hoist", "load_kg", true), ("trolley", "position_m", true), ("trolley", "position_m", false)],
            needs.Select(need => (need.Motion, need.AnyOf[0], need.Sent.Value))
        );
    }
}

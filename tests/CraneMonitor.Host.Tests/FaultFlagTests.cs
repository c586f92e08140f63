using CraneMonitor.Host.Commands;
using CraneMonitor.Life;
using CraneMonitor.Simulator.Faults;

namespace CraneMonitor.Host.Tests;

public class FaultFlagTests
{
    private static readonly DateTimeOffset Start = new(2026, 3, 23, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Every_key_is_read()
    {
        var expected = new Fault(FaultKind.Named("zero-drift"), Start.AddMinutes(90))
        {
            Size = 0.125,
            Duration = TimeSpan.FromDays(3),
            Ramp = TimeSpan.FromDays(2),
            Motion = "hoist-b",
        };

        Assert.Equal(
            expected,
            FaultFlag.Parse("zero-drift:size=12.5%,after=1h30min,for=3d,over=2d,motion=hoist-b", Start)
        );
    }

    [Theory]
    [InlineData("load-gain:size=0.5", 0.5)]
    [InlineData("position-noise:size=8 mm", 0.008)]
    [InlineData("position-noise:size=0.02m", 0.02)]
    [InlineData("brake-slips:size=5mm/s", 0.005)]
    [InlineData("clock-back:size=2h", 7200)]
    public void A_size_is_read_in_the_unit_of_its_kind(string text, double size) =>
        Assert.Equal(size, FaultFlag.Parse(text, Start).Size);

    [Fact]
    public void The_help_lists_every_kind_with_a_size_that_can_be_typed() => Assert.All(FaultKind.All, kind =>
        {
            var size = kind.Size?.Text(kind.Size.Usual);
            Assert.Contains(size is null ? $"{kind.Name}: " : $"{kind.Name} ({size}): ", FaultFlag.Option.Description);
            var read = FaultFlag.Parse(size is null ? kind.Name : $"{kind.Name}:size={size}", Start);
            Assert.Equal(kind.Size?.Usual ?? 0, read.Size ?? 0, 1e-12);
        });

    [Theory]
    [InlineData("zero-low:15%", "'15%' is not KEY=VALUE")]
    [InlineData("zero-low:size=15", "Write it as in size=15%")]
    [InlineData("zero-low:size=1%,size=2%", "gives size twice")]
    [InlineData("zero-low:at=1h", "at is no key")]
    [InlineData("zero-low:after=-1h", "from zero to ten years")]
    [InlineData("zero-low:for=soon", "is not a span of time")]
    [InlineData("silence:size=1", "has no size")]
    public void A_mistake_is_named(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => FaultFlag.Parse(text, Start)).Message);
}

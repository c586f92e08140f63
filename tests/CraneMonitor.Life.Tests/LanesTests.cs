using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Tests;

public class LanesTests
{
    [Fact]
    public void Pow_agrees_with_the_frameworks() => Rig.ForSeeds(5000, random =>
        {
            var (value, exponent) = (Math.Pow(10, random.Between(-4, 4)), random.Between(0.5, 25));

            Near.Equal(Math.Pow(value, exponent), Lanes.Pow(value, exponent).First, 1e-12);
        });

    [Theory]
    [InlineData(0, 0)]
    [InlineData(-1, 0)]
    [InlineData(1, 1)]
    [InlineData(1e300, 2.5822498780869086e120)]
    public void Pow_is_finite_at_the_edges(double value, double expected) =>
        Assert.Equal(expected, Lanes.Pow(value, 11).First);
}

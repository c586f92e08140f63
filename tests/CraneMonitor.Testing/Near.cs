using Xunit;

namespace CraneMonitor.Testing;

public static class Near
{
    /// <summary>Asserts agreement to a share of the expected value: 1 % unless stated.</summary>
    public static void Equal(double expected, double actual, double share = 0.01) =>
        Assert.True(
            Math.Abs(actual - expected) <= share * Math.Abs(expected),
            FormattableString.Invariant($"Expected {expected:G10} within {share:G3} of itself, but got {actual:G10}.")
        );
}

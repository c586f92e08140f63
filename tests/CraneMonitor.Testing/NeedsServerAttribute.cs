using Xunit;
using Xunit.v3;

namespace CraneMonitor.Testing;

/// <summary>
/// Marks a test that starts the product as a server, an outside server, a browser or a tool such as
/// <c>mosquitto_pub</c>. <c>tests/run quick</c> leaves it out.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class NeedsServerAttribute : Attribute, ITraitAttribute
{
    private const string Trait = "needs";

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new(Trait, "server")];

    /// <summary>Fails the running test unless it has the mark. Whatever starts an outside program calls this.</summary>
    public static void Require(string program)
    {
        var context = TestContext.Current;

        // A class fixture starts before any test, and a benchmark has neither a test nor a class.
        var traits = context.Test?.Traits ?? context.TestClass?.Traits;
        if (traits is not null && !traits.ContainsKey(Trait))
        {
            Assert.Fail(
                $"This test starts {program}, which 'tests/run quick' must do without. "
                    + "Mark it with [NeedsServer], or its class if a fixture starts the program."
            );
        }
    }
}

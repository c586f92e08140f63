namespace CraneMonitor.Life.Pass;

/// <summary>The version of the rules that turn samples into figures. Ledgers and bundles state theirs.</summary>
internal static class LifeMethod
{
    /// <summary>Raise it when the same samples give other figures. Every ledger is then rebuilt once.</summary>
    internal const int Method = 2;

    /// <summary>That of release 0.1.0, which stated none.</summary>
    internal const int First = 1;
}

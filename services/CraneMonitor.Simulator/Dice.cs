namespace CraneMonitor.Simulator;

/// <summary>
/// Random numbers by SplitMix64. Unlike <see cref="Random"/> it costs nothing to seed, so each hour and each sample can
/// have a stream of its own, and it gives the same numbers on every runtime.
/// </summary>
internal struct Dice(ulong seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong _state = seed;

    /// <summary>An independent stream, which depends only on this one's state and the key.</summary>
    public readonly Dice For(long key) => new(Mix(_state + Increment) ^ Mix((ulong)key));

    public readonly Dice For(string key) => key.Aggregate(this, (dice, letter) => dice.For(letter));

    /// <summary>Uniform in [0, 1).</summary>
    public double Next() => (Mix(_state += Increment) >> 11) / (double)(1UL << 53);

    public double Between(double low, double high) => low + (high - low) * Next();

    public int Below(int count) => (int)(Next() * count);

    public bool Chance(double probability) => Next() < probability;

    /// <summary>Triangular in (-1, 1): bell-like, but bounded.</summary>
    public double Scatter() => Next() - Next();

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}

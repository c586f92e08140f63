namespace CraneMonitor.Life.Quantities;

/// <summary>What a value measures, as powers of the base quantities. Angles count as their own, to catch a missing unit.</summary>
public readonly record struct Dimension(int MassPower, int LengthPower, int TimePower, int AnglePower = 0)
{
    public static Dimension None => default;
    public static Dimension Mass => new(1, 0, 0);
    public static Dimension Length => new(0, 1, 0);
    public static Dimension Time => new(0, 0, 1);
    public static Dimension Angle => new(0, 0, 0, 1);
    public static Dimension Area => Length * Length;
    public static Dimension SectionModulus => Area * Length;
    public static Dimension Speed => Length / Time;
    public static Dimension Acceleration => Speed / Time;
    public static Dimension RotarySpeed => Angle / Time;
    public static Dimension Force => Mass * Acceleration;
    public static Dimension Stress => Force / Area;
    public static Dimension Stiffness => Force / Length;
    public static Dimension Inertia => Mass * Area;
    public static Dimension MassPerLength => Mass / Length;
    public static Dimension Power => Force * Speed;

    /// <summary>Also a bending moment, and energy.</summary>
    public static Dimension Torque => Force * Length;

    public static Dimension operator *(Dimension a, Dimension b) =>
        new(
            a.MassPower + b.MassPower,
            a.LengthPower + b.LengthPower,
            a.TimePower + b.TimePower,
            a.AnglePower + b.AnglePower
        );

    public static Dimension operator /(Dimension a, Dimension b) =>
        new(
            a.MassPower - b.MassPower,
            a.LengthPower - b.LengthPower,
            a.TimePower - b.TimePower,
            a.AnglePower - b.AnglePower
        );
}

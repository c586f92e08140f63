using System.Runtime.CompilerServices;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Fatigue;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components.Shafts;

/// <summary>A cross-section of a rotating shaft: bending is the reversed stress, and torsion the mean.</summary>
internal sealed class ShaftSection
{
    public static readonly Form Form = new(
        "section",
        "The cross-sections to watch. The worst counts.",
        [
            Key.Length("diameter", "Of the shaft there.").Required().Between("2 mm", "3 m"),
            Key.Length("at", "Where it lies along the shaft.").Signed(),
            Key.Formula(
                "stress",
                Dimension.Stress,
                "In place of 'at': its nominal stress from another model, taken as fully reversed."
            ),
            Key.Formula("torque", Dimension.Torque, "The torque that it carries."),
            .. Steel.NotchKeys,
            Key.Number("kt_torsion", "Stress concentration factor in torsion.").Or("1").Between("1", "20"),
            Key.Number("kf_torsion", "Pins the notch factor in torsion.").Between("1", "20"),
        ]
    );

    private readonly Formula? _stress;
    private readonly Formula _torque;
    private readonly double _modulus;
    private readonly double _torsionWeight;
    private readonly (double Value, string Formula) _kf;
    private readonly (double Value, string Formula) _kfs;

    public ShaftSection(Section section, int number, Place place, Steel steel, bool tresca)
    {
        At = section.OneOf("at", "stress") == "at" ? section.Number("at") : null;
        Name = At is null ? $"section {number}" : FormattableString.Invariant($"section at {At * 1e3:0.##} mm");
        _stress = place.OptionalFormula(section, "stress", Dimension.Stress);
        _torque = place.OptionalFormula(section, "torque", Dimension.Torque) ?? Formula.Zero;
        var diameter = section.Number("diameter");
        _modulus = Math.PI * Math.Pow(diameter, 3) / 32;
        _torsionWeight = tresca ? 2 : Math.Sqrt(3);
        (_kf, _kfs) = (steel.NotchFactor(section, "kt", "kf"), steel.NotchFactor(section, "kt_torsion", "kf_torsion"));
        Endurance = steel.EnduranceAt(section, diameter);
    }

    public double? At { get; }

    public string Name { get; }

    public Endurance Endurance { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Lanes Amplitude, Lanes Mean) Stresses(Beam? beam, Pose pose, int @case) =>
        (
            _stress is null
                ? _kf.Value / _modulus * beam!.Moment(At!.Value, pose, @case)
                : _kf.Value * Lanes.Abs(_stress.At(pose)),
            _torsionWeight * _kfs.Value / (2 * _modulus) * Lanes.Abs(_torque.At(pose))
        );

    public (Lanes Amplitude, Lanes Mean) Work(Beam? beam, Pose pose, int @case, Worksheet sheet)
    {
        var (amplitude, mean) = Stresses(beam, pose, @case);
        sheet.Add("W", "π·d³/32", _modulus, "mm³");
        if (_stress is null)
        {
            sheet.Add("M", "√(My² + Mz²)", beam!.Moment(At!.Value, pose, @case), "N·m");
        }

        sheet.Add("σ", _stress?.Text ?? "M/W", amplitude / _kf.Value, "MPa");
        sheet.Add("T", _torque.Text, _torque.At(pose), "N·m");
        sheet.Add("τ", "T/(2W)", _torque.At(pose) / (2 * _modulus), "MPa");
        sheet.Add("Kf", _kf.Formula, _kf.Value);
        sheet.Add("Kfs", _kfs.Formula, _kfs.Value);
        sheet.Add("σa", "Kf·σ", amplitude, "MPa");
        sheet.Add("σm", _torsionWeight == 2 ? "2·Kfs·τ" : "√3·Kfs·τ", mean, "MPa");
        return (amplitude, mean);
    }
}

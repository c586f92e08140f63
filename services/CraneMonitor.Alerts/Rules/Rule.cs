using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Rules;

/// <summary>What closes an alert.</summary>
public enum Closing
{
    /// <summary>Its cause has gone, and somebody has acknowledged it.</summary>
    Acknowledgement,

    /// <summary>It latches until a safety officer signs it off.</summary>
    SignOff,

    /// <summary>Its cause has gone, as when the part was replaced.</summary>
    Clearing,
}

/// <summary>A rule's limit: its default, its range and what it measures.</summary>
public sealed record Threshold(double Default, double Min, double Max, string Unit);

/// <summary>One kind of alert, with its defaults. Names are a public contract.</summary>
/// <param name="Advice">What to do.</param>
/// <param name="DelaySeconds">How long the cause must last. Null for a rule that takes no delay.</param>
public sealed record Rule(
    string Name,
    string Title,
    Severity Severity,
    Closing Closing,
    string Advice,
    Threshold? Threshold = null,
    double? DelaySeconds = null
)
{
    public static Rule Overload { get; } =
        new(
            "overload",
            "Overload",
            Severity.Critical,
            Closing.SignOff,
            "Have the load set down. Inspect rope, hook and brake before the next lift, find out why the "
                + "limiter let it through, and sign it off.",
            new(110, 50, 300, "% of rated load"),
            0
        );

    public static Rule ShockLoad { get; } =
        new(
            "shock-load",
            "Shock load",
            Severity.Warning,
            Closing.Acknowledgement,
            "Ask the operator what snagged or dropped, and look at the rope and the hook.",
            new(50, 5, 300, "% of rated load")
        );

    public static Rule EmergencyStop { get; } =
        new(
            "emergency-stop",
            "Emergency stop",
            Severity.Warning,
            Closing.Acknowledgement,
            "Find out why it was pressed, and try the brake before the next lift."
        );

    public static Rule BrakeSlip { get; } =
        new(
            "brake-slip",
            "Load sinking on a closed brake",
            Severity.Critical,
            Closing.SignOff,
            "Clear the area below, set the load down, and have the brake and its contact checked.",
            new(20, 1, 2000, "mm"),
            0.5
        );

    public static Rule OutOfLevel { get; } =
        new(
            "out-of-level",
            "Winches out of level",
            Severity.Critical,
            Closing.Acknowledgement,
            "Stop the machine, and check both encoders, ropes and drives.",
            new(100, 10, 10_000, "% of the machine's level tolerance"),
            0.5
        );

    public static Rule BufferHit { get; } =
        new(
            "buffer-hit",
            "Buffer hit",
            Severity.Warning,
            Closing.Acknowledgement,
            "Look at the buffers and the end stops, and test the limit switches.",
            new(10, 1, 300, "% of rated speed")
        );

    public static Rule Watch { get; } =
        new(
            "wear-watch",
            "Part to watch",
            Severity.Info,
            Closing.Clearing,
            "Inspect it at the next service, and plan its replacement."
        );

    public static Rule ReplaceSoon { get; } =
        new(
            "wear-replace-soon",
            "Part to replace soon",
            Severity.Warning,
            Closing.Clearing,
            "Order the part now, and fix a date for fitting it."
        );

    public static Rule Overdue { get; } =
        new(
            "wear-overdue",
            "Part past its design life",
            Severity.Critical,
            Closing.Clearing,
            "Replace or overhaul it, or have an expert assess it, before further use."
        );

    public static Rule StaticLimit { get; } =
        new(
            "static-limit",
            "Part loaded past its limit",
            Severity.Critical,
            Closing.Clearing,
            "Take the machine out of use until the part is inspected, and record the inspection."
        );

    public static Rule InspectionDue { get; } =
        new(
            "inspection-due",
            "Inspection due",
            Severity.Warning,
            Closing.Clearing,
            "Have it done, and record it.",
            new(14, 0, 365, "days before it is due")
        );

    public static Rule Discard { get; } =
        new(
            "discard-finding",
            "Inspection says discard",
            Severity.Critical,
            Closing.Clearing,
            "Replace the part before further use, whatever its calculated life."
        );

    public static Rule SilentGateway { get; } =
        new(
            "silent-gateway",
            "Gateway silent",
            Severity.Warning,
            Closing.Acknowledgement,
            "Check the gateway's power and network. Until it is back, an overload would go unnoticed.",
            DelaySeconds: 0
        );

    public static Rule SensorFault { get; } =
        new(
            "sensor-fault",
            "Sensor fault",
            Severity.Warning,
            Closing.Acknowledgement,
            "Have it checked as described. Until it is mended, an overload or wear may go unnoticed.",
            DelaySeconds: 10
        );

    public static Rule LedgerStalled { get; } =
        new(
            "ledger-stalled",
            "Ledger not being updated",
            Severity.Warning,
            Closing.Acknowledgement,
            "See the system page and the log. Life figures are out of date until it is mended.",
            DelaySeconds: 300
        );

    public static Rule InboxGrowing { get; } =
        new(
            "inbox-growing",
            "Messages piling up",
            Severity.Warning,
            Closing.Acknowledgement,
            "Check the telemetry store and the disk. Nothing is lost while the inbox has room.",
            new(100_000, 100, 1e9, "messages"),
            120
        );

    public static Rule DoNotOperate { get; } =
        new(
            "do-not-operate",
            "Do not operate",
            Severity.Critical,
            Closing.Clearing,
            "Do not use the machine until a safety officer has signed its return to service."
        );

    /// <summary>From the least worn to the most. A part has one of these at a time.</summary>
    public static IReadOnlyList<Rule> Wear { get; } = [Watch, ReplaceSoon, Overdue];

    /// <summary>
    /// Found in the samples as they arrive. The others are conditions, which are looked at every few seconds.
    /// </summary>
    public static IReadOnlyList<Rule> Events { get; } =
    [Overload, ShockLoad, EmergencyStop, BrakeSlip, OutOfLevel, BufferHit];

    public static IReadOnlyList<Rule> All { get; } =
    [
        .. Events,
        .. Wear,
        StaticLimit,
        InspectionDue,
        Discard,
        SilentGateway,
        SensorFault,
        LedgerStalled,
        InboxGrowing,
        DoNotOperate,
    ];

    public static Rule Named(string name) => All.First(rule => rule.Name == name);
}

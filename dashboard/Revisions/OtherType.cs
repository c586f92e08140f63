using System.Globalization;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Dashboard.Revisions;

/// <summary>The values of a rope's or a bearing's type in a form. They begin as those of the part in place.</summary>
public sealed class OtherType
{
    private readonly int _revision;
    private readonly string? _partNumber;

    internal OtherType(CatalogEntry entry, Component part)
    {
        var type = new PartType(entry.Machine, part, entry.Revision.Yaml);
        _revision = entry.Revision.Number;
        _partNumber = part.PartNumber;
        Values = [.. type.Fields.Select(field => new Value(type, field))];
    }

    internal IReadOnlyList<Value> Values { get; }

    /// <param name="partNumber">It becomes what the planner orders next.</param>
    internal TypeChange Change(string? partNumber)
    {
        var values = Values
            .Where(value => value.IsChanged)
            .ToDictionary(value => value.Field.Name, value => value.Text);
        if (partNumber != _partNumber)
        {
            values[PartType.PartNumber] = partNumber;
        }

        return new(values, _revision);
    }

    internal sealed class Value
    {
        public Value(PartType type, TypeField field)
        {
            Field = field;
            Key = type.KeyOf(field);
            Choice = OldChoice = IsChoice ? type.TextOf(field) : null;
            Number = OldNumber = IsChoice ? null : type.NumberOf(field);
        }

        public TypeField Field { get; }

        public Key Key { get; }

        public bool IsChoice => Key.Type == KeyType.Choice;

        public string? OldChoice { get; }

        public double? OldNumber { get; }

        public string? Choice { get; set; }

        public double? Number { get; set; }

        public bool IsChanged => Text != TextOf(OldChoice, OldNumber);

        public string? Text => TextOf(Choice, Number);

        private string? TextOf(string? choice, double? number) =>
            number is { } known
                ? $"{known.ToString("0.######", CultureInfo.InvariantCulture)} {Field.Unit}".Trim()
                : choice;
    }
}

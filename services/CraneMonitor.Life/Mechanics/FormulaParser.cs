using System.Text.RegularExpressions;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Mechanics;

/// <summary>
/// Reads arithmetic with units, such as <c>6 * (hoist.hook_weight + 4810 N)</c>. It checks the dimensions, and that the
/// result is linear in the loads.
/// </summary>
/// <param name="loaded">The motions that a variable without a motion's name stands for.</param>
internal sealed partial class FormulaParser(string text, Machine machine, IReadOnlyList<Motion> loaded)
{
    private const int MaxDepth = 16;

    private readonly string _text = text.Replace('−', '-').Replace('×', '*');
    private int _at;

    public Formula Parse(Dimension? expected)
    {
        var formula = Sum(0);
        if (Peek() != '\0')
        {
            throw new InputException(
                $"'{_text[_at..]}' cannot be read. Put an operator (+ - * /) between the parts, and check the brackets."
            );
        }

        if (expected is { } dimension && formula.Dimension != dimension)
        {
            throw new InputException(
                $"'{text}' gives a {Units.NameOf(formula.Dimension)}, but a {Units.NameOf(dimension)} belongs here. Check that every number has its unit."
            );
        }

        return Math.Abs(formula.Constant) < 1e15 && formula.Terms.All(term => Math.Abs(term.PerKg) < 1e15)
            ? formula with
            {
                Text = text,
            }
            : throw new InputException($"'{text}' divides by zero or is too large. Check its numbers.");
    }

    private Formula Sum(int depth)
    {
        var sum = Product(depth);
        while (Peek() is '+' or '-')
        {
            var sign = _text[_at++] == '-' ? -1 : 1;
            var next = Product(depth).Times(sign);
            sum =
                next.Dimension == sum.Dimension
                    ? sum.Plus(next)
                    : throw new InputException(
                        $"A {Units.NameOf(next.Dimension)} cannot be added to a {Units.NameOf(sum.Dimension)}. Check the units; a mass times g is a force."
                    );
        }

        return sum;
    }

    private Formula Product(int depth)
    {
        var product = Factor(depth);
        while (Peek() is '*' or '/')
        {
            var divides = _text[_at++] == '/';
            var next = Factor(depth);
            product =
                next.Terms.Length == 0
                    ? divides
                        ? product.Times(1 / next.Constant, Dimension.None / next.Dimension)
                        : product.Times(next.Constant, next.Dimension)
                    : product.Terms.Length == 0 && !divides
                        ? next.Times(product.Constant, product.Dimension)
                        : throw new InputException(
                            "A formula cannot multiply two loads or divide by one. Write it as a constant plus multiples of the load."
                        );
        }

        return product;
    }

    private Formula Factor(int depth)
    {
        if (depth > MaxDepth)
        {
            throw new InputException($"The formula is nested more than {MaxDepth} deep. Simplify it.");
        }

        if (Peek() is '-' or '+')
        {
            var sign = _text[_at++] == '-' ? -1 : 1;
            return Factor(depth + 1).Times(sign);
        }

        if (Peek() == '(')
        {
            _at++;
            var inner = Sum(depth + 1);
            return Peek() == ')' && ++_at > 0 ? inner : throw new InputException("A bracket is not closed. Add ')'.");
        }

        if (Take(Name()) is { } name)
        {
            return Variable(name);
        }

        var number = Take(NumberWithUnit())
            ?? throw new InputException(
                $"A number or a name is missing at '{_text[_at..]}'. Write a formula such as '1.4 * rope_force'."
            );
        var (value, unit) = QuantityText.Parse(number, Units.Dimensions.SelectMany(Units.Of));
        return new Formula(unit?.Dimension ?? Dimension.None, value);
    }

    private Formula Variable(string name)
    {
        if (name is "g" or "pi")
        {
            return name == "g"
                ? new Formula(Dimension.Acceleration, Units.Gravity)
                : new Formula(Dimension.None, Math.PI);
        }

        var dot = name.LastIndexOf('.');
        var variable = name[(dot + 1)..];
        if (!LoadVariables.Names.Contains(variable))
        {
            throw new InputException(
                $"'{variable}' is not known. {Spelling.Suggest(variable, [.. LoadVariables.Names, "g", "pi"])}"
            );
        }

        IReadOnlyList<Motion> motions =
            dot < 0
                ? loaded
                :
                [
                    machine.FindMotion(name[..dot])
                        ?? throw new InputException(
                            $"'{name[..dot]}' is not a motion. {Spelling.Suggest(name[..dot], machine.Motions.Select(motion => motion.Id))}"
                        ),
                ];
        return motions.Count > 0
            ? LoadVariables.Of(variable, motions)
            : throw new InputException(
                $"'{variable}' needs a load. Give the machine a hoist with 'rated_load', or use a constant."
            );
    }

    private char Peek()
    {
        while (_at < _text.Length && char.IsWhiteSpace(_text[_at]))
        {
            _at++;
        }

        return _at < _text.Length ? _text[_at] : '\0';
    }

    private string? Take(Regex token)
    {
        var match = token.Match(_text, _at);
        _at += match.Length;
        return match.Success ? match.Value : null;
    }

    [GeneratedRegex(@"\G(?:[A-Za-z0-9][A-Za-z0-9._-]*\.[a-z]+_[a-z]+|(?:[A-Za-z][A-Za-z0-9_-]*\.)?[A-Za-z][A-Za-z_]*)")]
    private static partial Regex Name();

    // A slash belongs to the unit only where a unit's denominator follows it.
    [GeneratedRegex(
        @"\G\.?[0-9](?:[0-9.,_]|\s(?=[0-9]{3}(?![0-9])))*(?:[eE][-+]?[0-9]+)?(?:\s*[A-Za-z%°][A-Za-z·⋅^²³23]*(?:/(?:min|mm|m|s|in|ft)\^?[2²]?(?![A-Za-z]))?)?"
    )]
    private static partial Regex NumberWithUnit();
}

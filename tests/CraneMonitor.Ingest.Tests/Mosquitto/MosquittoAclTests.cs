using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Mosquitto;
using CsCheck;
using MQTTnet;

namespace CraneMonitor.Ingest.Tests.Mosquitto;

public class MosquittoAclTests
{
    private static readonly string[] Roots = ["plant", "gateways", "spBv1.0"];
    private static readonly string[] Words = ["a", "b", "g", "NDATA", "DDATA"];

    [Fact]
    public void Whatever_the_mappings_no_allowed_topic_leads_to_a_foreign_machine()
    {
        var topics = Enumerable
            .Range(0, 5)
            .SelectMany(depth =>
                Enumerable
                    .Range(0, depth)
                    .Aggregate(Roots.AsEnumerable(), (all, _) =>
                        all.SelectMany(topic => Words.Select(word => $"{topic}/{word}"))
                    )
            )
            .ToList();
        var filter = Gen.Select(
            OneOf(Roots),
            OneOf([.. Words, "+", "+", "+", "+"]).Array[0, 4],
            OneOf("", "/#"),
            (root, levels, end) => string.Join('/', [root, .. levels]) + end
        );
        var machine = OneOf("a", "b", "a-b", "{1}", "{2}", "{3}", "a-{1}", "{1}-{2}", "{label}", "a-{label}");
        var mapping = Gen.Select(filter.Array[1, 2], machine.Array[1, 2], (filters, machines) =>
            $"topic: ['{string.Join("', '", filters)}']\npreset: flat\ntags: [{string.Join(", ", machines.Select(id => $"{{ tag: t, to: hoist.load_kg, machine: '{id}' }}"))}]"
        );
        var reached = 0;

        Gen.Select(mapping.Array[1, 3], OneOf("a", "a,b", "a*", "a-*", "*b"))
            .Sample(
                (texts, pattern) =>
                {
                    var (mappings, login) = (
                        texts.Select(yaml => Mapping.Parse("m", yaml, "m.yaml")).ToList(),
                        new MachinePattern(pattern)
                    );
                    var rules = new MosquittoAcl(["a", "b", "a-a", "a-b", "b-b"], mappings)
                        .ForGateway("g", login)
                        .Split('\n')
                        .Where(line => line.StartsWith("topic write ", StringComparison.Ordinal))
                        .Select(line => line["topic write ".Length..])
                        .ToList();
                    var machines =
                        from topic in topics
                        from taker in mappings
                        where
                            taker.FilterFor(topic) is not null
                            && rules.Exists(rule =>
                                MqttTopicFilterComparer.Compare(topic, rule) == MqttTopicFilterCompareResult.IsMatch
                            )
                        from rule in taker.Rules
                        select taker.MachineOf(rule, topic, ["label=other"]);
                    foreach (var id in machines.OfType<string>())
                    {
                        reached++;
                        Assert.True(login.Matches(id), id);
                    }
                },
                iter: 400,
                threads: 1,
                seed: "0000000000a1"
            );

        Assert.True(reached > 100, $"{reached}");
    }

    private static Gen<string> OneOf(params string[] texts) =>
        Gen.Int[0, texts.Length - 1].Select(index => texts[index]);
}

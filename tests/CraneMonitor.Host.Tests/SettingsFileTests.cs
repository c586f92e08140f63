using System.Text;
using CraneMonitor.Host.Server;
using CraneMonitor.Life;
using CraneMonitor.Storage;

namespace CraneMonitor.Host.Tests;

public sealed class SettingsFileTests : IDisposable
{
    private const string Named = """{ "Plant": { "Name": "Závod" } }""";
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_file_with_a_byte_order_mark_reads_as_it_was_typed(string name)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal("Závod", Read([.. encoding.Preamble, .. encoding.GetBytes(Named)]));
    }

    [Theory]
    [InlineData(Named, "Save it as UTF-8")]
    [InlineData("""{ "Influks": { "Url": "http://localhost:8086" } }""", "Did you mean 'Influx'?")]
    [InlineData("""{ "Retension:Days": 30 }""", "Did you mean 'Retention'?")]
    public void A_code_page_or_a_mistyped_section_is_refused(string text, string remedy) =>
        Assert.Contains(remedy, Assert.Throws<InputException>(() => Read(Encoding.Latin1.GetBytes(text))).Message);

    private string Read(byte[] settings)
    {
        File.WriteAllBytes(_folder["settings.json"], settings);
        return Installation.Configuration(new DataFolder(_folder.Path))["Plant:Name"];
    }
}

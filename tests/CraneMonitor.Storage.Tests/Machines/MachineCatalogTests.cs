using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Machines;

public sealed class MachineCatalogTests : IAsyncLifetime
{
    private const string Hoist = "motions:\n  hoist:\n    rated_load: 3200 kg\n    group: M5\n    speed: 0.125 m/s\n";
    private static readonly string Winch = Hoist.Replace("3200", "500");

    private readonly TempFolder _folder = new();
    private ServiceProvider _services;

    private MachineCatalog Catalog => _services.GetRequiredService<MachineCatalog>();

    [Fact]
    public async Task Saving_adds_a_revision_only_for_a_new_and_valid_text()
    {
        await Catalog.SaveAsync("a", Hoist, "eva", Cancel);
        await Catalog.SaveAsync("a", Hoist, "eva", Cancel);
        await Assert.ThrowsAsync<InputException>(() => Catalog.SaveAsync("a", Hoist.Replace(" kg", ""), "eva", Cancel));
        var entry = await Catalog.SaveAsync("a", Winch, "jan", Cancel);

        Assert.Same(entry, Catalog.Find("a"));
        Assert.Equal(
            ("a", 2, Winch, "jan", RevisionSource.Editor),
            (
                entry.Machine.Id,
                entry.Revision.Number,
                entry.Revision.Yaml,
                entry.Revision.SavedBy,
                entry.Revision.Source
            )
        );
        Assert.Null(Catalog.Find("b"));
    }

    [Fact]
    public async Task Another_process_sees_a_change_when_it_refreshes_and_keeps_the_rest()
    {
        await Catalog.SaveAsync("b", Hoist, "eva", Cancel);
        await using var beside = await OpenAsync(_folder["data"]);
        var other = beside.GetRequiredService<MachineCatalog>();
        var kept = other.Find("b");

        await Catalog.SaveAsync("a", Hoist, "eva", Cancel);
        await other.RefreshAsync(Cancel);

        Assert.Equal(["a", "b"], other.All.Select(entry => entry.Machine.Id));
        Assert.Same(kept, other.Find("b"));
    }

    [Fact]
    public async Task A_file_replaces_an_edit_only_when_the_file_has_changed()
    {
        _folder.Write("machines/a.yaml", Hoist);
        await SyncAsync();
        await Catalog.SaveAsync("a", Winch, "eva", Cancel);

        await SyncAsync();
        Assert.Equal(Winch, Catalog.Find("a").Revision.Yaml);

        _folder.Write("machines/a.yaml", Hoist + "# Checked.\n");
        await SyncAsync();
        Assert.Equal((3, RevisionSource.File), (Catalog.Find("a").Revision.Number, Catalog.Find("a").Revision.Source));
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public async Task Processes_with_different_copies_keep_the_latest_revision(string lineEnd)
    {
        await ReviseFileAsync(Hoist, Winch);
        _folder.Write("old/a.yaml", Hoist.ReplaceLineEndings(lineEnd));
        await using var started = await OpenAsync(_folder["data"]);
        var other = started.GetRequiredService<MachineCatalog>();

        for (var round = 0; round < 2; round++)
        {
            Assert.Empty(await other.SyncFolderAsync(_folder["old"], Cancel));
            await ReviseFileAsync(Winch.ReplaceLineEndings(lineEnd));
        }

        Assert.Equal((2, Winch), (other.Find("a").Revision.Number, other.Find("a").Revision.Yaml));
        Assert.Contains("the text of revision 1, and revision 2 stays in force", Assert.Single(other.OldCopies));
        Assert.Empty(Catalog.OldCopies);

        await other.SaveAsync("a", Hoist, "eva", Cancel);
        await SyncAsync();
        Assert.Empty(other.OldCopies);
        Assert.Single(Catalog.OldCopies);
        Assert.Equal(3, Catalog.Find("a").Revision.Number);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_file_that_gets_its_earlier_text_back_while_it_is_watched_is_obeyed(bool wasWrongBetween)
    {
        await ReviseFileAsync(Hoist, Winch, wasWrongBetween ? "x: 1" : Winch, Hoist);

        Assert.Equal((3, Hoist), (Catalog.Find("a").Revision.Number, Catalog.Find("a").Revision.Yaml));
        Assert.Empty(Catalog.OldCopies);
    }

    [Fact]
    public async Task Wrong_doubled_and_deleted_files_leave_the_last_good_revision()
    {
        Array.ForEach(["a.yaml", "b.yml", "c.YAML"], name => _folder.Write("machines/" + name, Hoist));
        Array.ForEach(["notes.txt", "._a.yaml"], name => _folder.Write("machines/" + name, "?"));
        Assert.Empty(await SyncAsync());
        _folder.Write("machines/a.yaml", Hoist.Replace(" kg", ""));
        _folder.Write("machines/b.yaml", Winch);
        File.Delete(_folder["machines/c.YAML"]);
        _folder.Write("machines/d.yaml", Hoist);

        var errors = await SyncAsync();

        Assert.Collection(
            errors,
            doubled => Assert.Contains("both define 'b'", doubled.Message),
            wrong => Assert.Contains("a.yaml:3:", wrong.Message)
        );
        Assert.Equal(
            [("a", Hoist), ("b", Hoist), ("c", Hoist), ("d", Hoist)],
            Catalog.All.Select(entry => (entry.Machine.Id, entry.Revision.Yaml))
        );
    }

    [Fact]
    public async Task A_missing_folder_is_an_error() =>
        Assert.Contains("machines cannot be read", Assert.Single(await SyncAsync()).Message);

    [Fact]
    public async Task A_stored_revision_that_cannot_be_read_is_reported_and_spares_the_others()
    {
        await Catalog.SaveAsync("a", Hoist, "eva", Cancel);
        await Catalog.SaveAsync("b", Hoist, "eva", Cancel);
        await using var db = _services.Database();
        await db.Set<MachineRevision>()
            .Where(revision => revision.Machine == "a")
            .ExecuteUpdateAsync(set => set.SetProperty(revision => revision.Yaml, "x: 1"), Cancel);

        await using var restarted = await OpenAsync(_folder["data"]);
        var catalog = restarted.GetRequiredService<MachineCatalog>();

        Assert.Equal(["a"], catalog.Unreadable.Keys);
        Assert.Equal("b", Assert.Single(catalog.All).Machine.Id);
    }

    public async ValueTask InitializeAsync() => _services = await OpenAsync(_folder["data"]);

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _folder.Dispose();
    }

    private async Task ReviseFileAsync(params string[] texts)
    {
        foreach (var text in texts)
        {
            _folder.Write("machines/a.yaml", text);
            await SyncAsync();
        }
    }

    private Task<IReadOnlyList<InputException>> SyncAsync() => Catalog.SyncFolderAsync(_folder["machines"], Cancel);
}

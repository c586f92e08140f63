using System.Text;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ingest.Mosquitto;

/// <summary>A password file and an ACL file for Mosquitto, in <c>Mqtt:LoginFolder</c>. Any number of processes may keep them.</summary>
public sealed class MosquittoFiles(
    MqttSettings settings,
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog machines,
    MappingCatalog mappings
)
{
    private const string Heading = "# CraneMonitor writes this file, and undoes any change to it.\n";
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    private readonly string _folder = Path.GetFullPath(settings.LoginFolder!);
    private readonly (string Name, string Password) _own = OwnLogin(settings);
    private (string Passwords, object Machines, object Mappings, string Acl)? _last;

    /// <summary>The mappings' filters on which no gateway may publish, as of the last update.</summary>
    public IReadOnlyList<(string Mapping, string Filter)> Closed { get; private set; } = [];

    /// <summary>Brings both files up to date with the database. One that is right already is left alone, so the broker does not reload.</summary>
    public async Task UpdateAsync(CancellationToken cancel = default)
    {
        try
        {
            // The database is read in turn too, so that an older state never replaces a newer one.
            Directory.CreateDirectory(_folder);
            await using var turn = await FileLock.TakeAsync(Path.Combine(_folder, ".lock"), LongestWait, cancel);
            await machines.RefreshAsync(cancel);
            await mappings.RefreshAsync(cancel);
            await using var db = await databases.CreateDbContextAsync(cancel);
            var logins = (
                await db.Set<GatewayLogin>().AsNoTracking().Where(login => login.Name != _own.Name).ToListAsync(cancel)
            )
                .OrderBy(login => login.Name, StringComparer.Ordinal)
                .ToList();
            var before = Read("passwords")
                .Split('\n')
                .FirstOrDefault(line => line.StartsWith(_own.Name + ":", StringComparison.Ordinal))
                ?[(_own.Name.Length + 1)..];
            var passwords =
                $"{Heading}{_own.Name}:{MosquittoHash.Of(_own.Password, before)}\n{string.Concat(logins.Select(login => $"{login.Name}:{login.MosquittoHash}\n"))}";

            // The rules come first: Mosquitto would acknowledge and drop the messages of a login that has none.
            Replace("acl", Acl(passwords, logins));
            Replace("passwords", passwords);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Mosquitto's files in {_folder}, the setting Mqtt:LoginFolder, cannot be written, so it still has the earlier logins: {error.Message}",
                error
            );
        }
    }

    internal static (string Name, string Password) OwnLogin(MqttSettings settings)
    {
        var options = string.IsNullOrWhiteSpace(settings.Url) ? null : BrokerOptions.ToConnect(settings, "");
        return options?.Credentials?.GetPassword(options) is { Length: > 0 } password
            ? (options.Credentials.GetUserName(options), Encoding.UTF8.GetString(password))
            : throw new InputException(
                "Mqtt:LoginFolder is for an outside Mosquitto, on which CraneMonitor needs an account. Set Mqtt:Url, Mqtt:Username and Mqtt:Password."
            );
    }

    // A login's machines change only with its password, and the catalogs replace their lists when they change.
    private string Acl(string passwords, List<GatewayLogin> logins)
    {
        var (known, mapped) = (machines.All, mappings.All);
        if (_last is not { } last || last.Passwords != passwords || last.Machines != known || last.Mappings != mapped)
        {
            var acl = new MosquittoAcl(
                [.. known.Select(entry => entry.Machine.Id), .. machines.Unreadable.Keys],
                mapped.Select(entry => entry.Mapping)
            );
            _last = (
                passwords,
                known,
                mapped,
                Heading
                    + MosquittoAcl.ForCraneMonitor(_own.Name)
                    + string.Concat(
                        logins.Select(login => acl.ForGateway(login.Name, new MachinePattern(login.Machines)))
                    )
            );
            Closed = [.. acl.Closed];
        }

        return _last.Value.Acl;
    }

    private string Read(string name) =>
        Path.Combine(_folder, name) is var path && File.Exists(path) ? File.ReadAllText(path) : "";

    private void Replace(string name, string text)
    {
        if (Read(name) == text)
        {
            return;
        }

        var draft = Path.Combine(_folder, $".{name}.new");
        using (var file = File.Create(draft))
        {
            file.Write(Encoding.UTF8.GetBytes(text));
            file.Flush(flushToDisk: true);
        }

        // The broker runs as another user, so it is the folder that keeps others out.
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(
                draft,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead
            );
        }

        File.Move(draft, Path.Combine(_folder, name), overwrite: true);
    }
}

using System.CommandLine;
using System.Globalization;
using CraneMonitor.Access;
using CraneMonitor.Host.Api;
using CraneMonitor.Host.Output;
using CraneMonitor.Host.Server;
using CraneMonitor.Ingest.Mosquitto;
using CraneMonitor.Storage;
using Spectre.Console;

namespace CraneMonitor.Host.Commands;

/// <summary><c>gateway</c>, <c>token</c> and <c>user</c>. A secret is all that its command prints, so that a script can take it.</summary>
internal static class AccessCommands
{
    private static readonly Argument<string> Name = new("NAME") { Description = "Letters, digits and . - _ @" };
    private static readonly Option<string> RoleFlag = new("--role")
    {
        HelpName = "ROLE",
        Description = string.Join(", ", RoleNames.All),
        Required = true,
    };
    private static readonly Option<string> Machines = new("--machines")
    {
        HelpName = "PATTERN",
        Description = "Machine ids separated by commas, with * for any text. Put it in quotes.",
        Required = true,
    };

    private static Actor Me => Actor.CommandLine;

    public static Command Gateway() =>
        new("gateway", "Manage the gateways' MQTT logins.")
        {
            Does<Gateways>(
                new("add", "Add a login, and print its password.") { Name, Machines },
                async (gateways, parsed) =>
                    Console.WriteLine(await gateways.AddAsync(Me, parsed.Named(), parsed.GetRequiredValue(Machines)))
            ),
            Does<Gateways>(new("list", "List the logins.") { Flags.Json }, async (gateways, parsed) =>
                Print(parsed, await gateways.ListAsync(Me), ["Gateway", "Machines", "Added"], each =>
                    [each.Name, each.Machines, Time(each.Created)]
                )
            ),
            Does<Gateways>(new("remove", "Remove a login, and end its connections.") { Name }, (gateways, parsed) =>
                gateways.RemoveAsync(Me, parsed.Named())
            ),
        };

    public static Command Token() =>
        new("token", "Manage the API's bearer tokens.")
        {
            Does<Tokens>(new("add", "Add a token, and print it.") { Name, RoleFlag }, async (tokens, parsed) =>
                Console.WriteLine(await tokens.AddAsync(Me, parsed.Named(), parsed.Role()))
            ),
            Does<Tokens>(new("list", "List the tokens.") { Flags.Json }, async (tokens, parsed) =>
                Print(parsed, await tokens.ListAsync(Me), ["Token", "Role", "Added", "Last used"], each =>
                    [each.Name, each.Role.Name(), Time(each.Created), Time(each.LastUsed)]
                )
            ),
            Does<Tokens>(new("revoke", "Revoke a token.") { Name }, (tokens, parsed) =>
                tokens.RevokeAsync(Me, parsed.Named())
            ),
        };

    public static Command User() =>
        new("user", "Manage the people who sign in.")
        {
            Does<Users>(
                new("add", "Add a user, and print the link at which they choose a password.") { Name, RoleFlag },
                async (users, parsed) =>
                    Console.WriteLine(parsed.Dashboard() + await users.AddAsync(Me, parsed.Named(), parsed.Role()))
            ),
            Does<Users>(new("list", "List the users.") { Flags.Json }, async (users, parsed) =>
                Print(parsed, await users.ListAsync(Me), ["User", "Role", "State", "Last sign-in"], each =>
                    [each.Name, each.Role.Name(), each.State, Time(each.LastSignIn)]
                )
            ),
            Does<Users>(new("disable", "Shut a user out, also from an open dashboard.") { Name }, (users, parsed) =>
                users.DisableAsync(Me, parsed.Named())
            ),
            Does<Users>(new("enable", "Let a disabled or locked user in again.") { Name }, (users, parsed) =>
                users.EnableAsync(Me, parsed.Named())
            ),
            Does<Users>(new("role", "Give a user another role.") { Name, RoleFlag }, (users, parsed) =>
                users.SetRoleAsync(Me, parsed.Named(), parsed.Role())
            ),
            Does<Users>(
                new("reset-link", "Print a link at which a user chooses a new password.") { Name },
                async (users, parsed) =>
                    Console.WriteLine(parsed.Dashboard() + await users.ResetLinkAsync(Me, parsed.Named()))
            ),
        };

    private static Command Does<T>(Command command, Func<T, ParseResult, Task> action)
        where T : notnull
    {
        command.Add(Flags.Data);
        command.SetAction(
            async (parsed, cancel) =>
            {
                await using var services = await (
                    command.Name == "add"
                        ? Installation.OpenAsync(parsed.DataFolder(), cancel)
                        : Installation.OpenExistingAsync(parsed.DataFolder(), cancel)
                );
                await action(services.GetRequiredService<T>(), parsed);
                if (
                    typeof(T) == typeof(Gateways)
                    && command.Name != "list"
                    && services.GetService<MosquittoFiles>() is { } files
                )
                {
                    await files.UpdateAsync(cancel);
                }
            }
        );
        return command;
    }

    private static string Named(this ParseResult parsed) => parsed.GetRequiredValue(Name);

    private static Role Role(this ParseResult parsed) => RoleNames.Parse(parsed.GetValue(RoleFlag));

    private static Uri Dashboard(this ParseResult parsed) =>
        Settings.Read<HttpSettings>(Installation.Configuration(parsed.DataFolder()), "Http").Address();

    private static string Time(DateTimeOffset? time) =>
        time?.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture) ?? "never";

    private static void Print<T>(ParseResult parsed, List<T> items, string[] columns, Func<T, object[]> cells)
    {
        if (parsed.GetValue(Flags.Json))
        {
            Terminal.Json(new ItemList<T>(items));
            return;
        }

        var table = Terminal.Table(columns);
        items.ForEach(item => table.Row(cells(item)));
        Terminal.Out.Write(table);
    }
}

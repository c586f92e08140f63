using CraneMonitor.Access.Web;
using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Life;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.RateLimiting;

namespace CraneMonitor.Dashboard.Account;

/// <summary>A plain form with no circuit, since only an HTTP response can set a cookie.</summary>
[ExcludeFromInteractiveRouting]
[Layout(typeof(AccountLayout))]
[EnableRateLimiting(WebAccess.PasswordForms)]
public abstract class AccountPage : ComponentBase
{
    [CascadingParameter]
    protected HttpContext Http { get; set; } = null!;

    protected string? Problem { get; private set; }

    protected string Field(string name) => Http.Request.HasFormContentType ? Http.Request.Form[name].ToString() : "";

    protected string ChosenPassword() =>
        Field("chosen") == Field("repeated")
            ? Field("chosen")
            : throw new InputException("The two new passwords differ. Type them again.");

    /// <summary>Goes on to the page that was first asked for, or shows why not.</summary>
    protected async Task SubmitAsync(Func<Task> action)
    {
        if ((Problem = await Refusals.OfAsync(action)) is null)
        {
            Http.Response.Redirect(BrowserSignIn.SafeReturn(Http.Request.Query["return"]));
        }
    }
}

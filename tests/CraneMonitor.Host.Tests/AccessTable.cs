namespace CraneMonitor.Host.Tests;

/// <summary>Who may use each route and action. It is written apart from the product's own table, so that each checks the other.</summary>
internal static class AccessTable
{
    public const string Admin = "admin";
    public const string Safety = "safety admin";
    public const string Maintenance = "maintenance admin";
    public const string Handlers = "maintenance safety admin";
    public const string SignedIn = "viewer maintenance safety manager admin";
    public const string Anyone = "nobody " + SignedIn;

    /// <summary>A page, or a route that takes any method, is listed as GET.</summary>
    public static readonly Dictionary<string, string> Routes = new()
    {
        ["GET /health"] = Anyone,
        ["GET /health/ready"] = Anyone,
        ["GET /account/sign-in"] = Anyone,
        ["GET /account/first-admin"] = Anyone,
        ["GET /account/set-password"] = Anyone,
        ["GET /account/password"] = SignedIn,
        ["GET /account/sign-out"] = SignedIn,
        ["GET /account/denied"] = SignedIn,
        ["GET /not-found"] = SignedIn,
        ["GET /_blazor"] = SignedIn,
        ["GET /_blazor/negotiate"] = SignedIn,
        ["GET /_blazor/disconnect/"] = SignedIn,
        ["GET /_blazor/initializers/"] = SignedIn,
        ["GET /_framework/opaque-redirect"] = SignedIn,
        ["GET /"] = SignedIn,
        ["GET /wall"] = SignedIn,
        ["GET /machines/{Id}"] = SignedIn,
        ["GET /machines/{Id}/parts/{Group}/{Name}"] = SignedIn,
        ["GET /notifications"] = SignedIn,
        ["GET /admin/users"] = Admin,
        ["GET /admin/gateways"] = Admin,
        ["GET /admin/tokens"] = Admin,
        ["GET /admin/audit"] = Admin,
        ["GET /jobs/{**path}"] = Admin,
        ["GET /alerts"] = SignedIn,
        ["GET /alerts/{Id:long}"] = SignedIn,
        ["GET /alerts/rules"] = SignedIn,
        ["GET /api/v1/alerts"] = SignedIn,
        ["GET /api/v1/alerts/{id:long}"] = SignedIn,
        ["GET /api/v1/alert-rules"] = SignedIn,
        ["GET /api/v1/machines/{id}/load-tests"] = SignedIn,
        ["POST /api/v1/alerts/{id:long}/acknowledge"] = Handlers,
        ["POST /api/v1/alerts/{id:long}/comment"] = Handlers,
        ["POST /api/v1/alerts/{id:long}/shelve"] = Handlers,
        ["POST /api/v1/alerts/{id:long}/unshelve"] = Handlers,
        ["POST /api/v1/alerts/{id:long}/put-back-in-service"] = Handlers,
        ["POST /api/v1/alerts/{id:long}/sign-off"] = Safety,
        ["POST /api/v1/alerts/{id:long}/take-out-of-service"] = Safety,
        ["POST /api/v1/machines/{id}/do-not-operate"] = Safety,
        ["POST /api/v1/machines/{id}/return-to-service"] = Safety,
        ["POST /api/v1/machines/{id}/load-tests"] = Safety,
        ["POST /api/v1/load-tests/{id:long}/end"] = Safety,
        ["PUT /api/v1/alert-rules/{rule}"] = Safety,
        ["GET /api/v1/machines"] = SignedIn,
        ["GET /api/v1/machines/{id}/life"] = SignedIn,
        ["GET /api/v1/machines/{id}/check"] = SignedIn,
        ["GET /api/v1/machines/{id}/components/{group}/{name}/explanation"] = SignedIn,
    };

    /// <summary>Every method of a service that takes an Actor and is not private.</summary>
    public static readonly Dictionary<string, string> Actions = new()
    {
        ["AlertActions.AcknowledgeAsync"] = Handlers,
        ["AlertActions.CommentAsync"] = Handlers,
        ["AlertActions.PutBackInServiceAsync"] = Handlers,
        ["AlertActions.ShelveAsync"] = Handlers,
        ["AlertActions.SignOffAsync"] = Safety,
        ["AlertActions.TakeOutOfServiceAsync"] = Safety,
        ["AlertActions.UnshelveAsync"] = Handlers,
        ["MaintenanceBook.EndPlanAsync"] = Handlers,
        ["MaintenanceBook.PlanAsync"] = Handlers,
        ["MaintenanceBook.RecordAsync"] = Maintenance,
        ["MaintenanceBook.UndoAsync"] = Maintenance,
        ["SafetyActions.BanAsync"] = Safety,
        ["SafetyActions.DeclareLoadTestAsync"] = Safety,
        ["SafetyActions.EndLoadTestAsync"] = Safety,
        ["SafetyActions.ReturnToServiceAsync"] = Safety,
        ["SafetyActions.SetRuleAsync"] = Safety,
        ["AuditReader.ListAsync"] = Admin,
        ["Deliveries.ListAsync"] = SignedIn,
        ["Deliveries.RetryAsync"] = SignedIn,
        ["Deliveries.SendTestAsync"] = SignedIn,
        ["Gateways.AddAsync"] = Admin,
        ["Gateways.ListAsync"] = Admin,
        ["Gateways.RemoveAsync"] = Admin,
        ["Subscriptions.AddAsync"] = SignedIn,
        ["Subscriptions.ListAsync"] = SignedIn,
        ["Subscriptions.RemoveAsync"] = SignedIn,
        ["Tokens.AddAsync"] = Admin,
        ["Tokens.ListAsync"] = Admin,
        ["Tokens.RevokeAsync"] = Admin,
        ["Users.AddAsync"] = Admin,
        ["Users.DisableAsync"] = Admin,
        ["Users.EnableAsync"] = Admin,
        ["Users.ListAsync"] = Admin,
        ["Users.ResetLinkAsync"] = Admin,
        ["Users.SetRoleAsync"] = Admin,
    };
}

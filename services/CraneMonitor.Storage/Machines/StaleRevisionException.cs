using CraneMonitor.Life;

namespace CraneMonitor.Storage.Machines;

/// <summary>Saving would overwrite a revision that the editor has not seen.</summary>
public sealed class StaleRevisionException(string id, int basedOn, int latest)
    : InputException(
        basedOn == 0
            ? $"There is already a machine '{id}'. Choose another id, or edit that one."
            : $"This text is based on revision {basedOn} of '{id}', but {(latest == 0 ? "there is no such machine" : $"revision {latest} is in force")}. Nothing was saved."
    );

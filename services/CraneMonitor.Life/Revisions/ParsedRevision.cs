using CraneMonitor.Life.Components;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Revisions;

internal sealed record ParsedRevision(Revision Revision, Node Root, Machine Machine)
{
    public bool Has(Component component, Identities ids) =>
        Machine.Components.Any(one => ids.Current(one.Id) == component.Id);
}

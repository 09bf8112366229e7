using System.CommandLine;
using Hil.Bench.Files;
using Hil.Bench.Procedures;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Guarding;
using Hil.Host.Benches;
using Hil.Host.Devices;

namespace Hil.Host.CommandLine;

/// <summary>
/// The root of the command tree, through which every command finds the procedures and drivers on offer.
/// </summary>
internal sealed class HilRoot(Plugins? plugins)
    : RootCommand("Testbed and calibration suite for reconfigurable holographic surfaces."),
        IAsyncDisposable
{
    private RfGuardian? _guardian;

    public ProcedureRegistry Procedures => plugins?.Procedures ?? ProcedureRegistry.BuiltIn;

    public DriverRegistry Drivers => plugins?.Drivers ?? DriverRegistry.BuiltIn;

    /// <summary>
    /// The bench with the drivers of the plugins, and with its real sources guarded until the command ends.
    /// </summary>
    public static BenchFile AttachDriversAndGuardian(BenchFile bench, ParseResult arguments)
    {
        var root = RootOf(arguments);
        root._guardian ??= GuardCommand.GuardianFor(arguments);
        return bench.WithDrivers(root.Drivers).WithGuardian(root._guardian);
    }

    public static DriverRegistry DriversOf(ParseResult arguments) => RootOf(arguments).Drivers;

    public static ProcedureRegistry ProceduresOf(ParseResult arguments) => RootOf(arguments).Procedures;

    public ValueTask DisposeAsync() => _guardian?.DisposeAsync() ?? ValueTask.CompletedTask;

    /// <summary>Gives a command to each procedure that has none of its own.</summary>
    public HilRoot WithProcedureCommands()
    {
        foreach (var procedure in Procedures.Procedures.OfType<SurfaceProcedure>())
        {
            if (Subcommands.Any(command => command.Name == procedure.Name))
            {
                throw new InputException(
                    $"{procedure.GetType().Name}: there is a command {procedure.Name} already; choose another name."
                );
            }

            Add(new ProcedureCommand(procedure));
        }

        return this;
    }

    private static HilRoot RootOf(ParseResult arguments) => (HilRoot)arguments.RootCommandResult.Command;
}

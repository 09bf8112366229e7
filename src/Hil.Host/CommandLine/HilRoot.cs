using System.CommandLine;
using Hil.Bench.Procedures;
using Hil.Core.Input;
using Hil.Host.Benches;

namespace Hil.Host.CommandLine;

/// <summary>The root of the command tree, through which every command finds the procedures on offer.</summary>
internal sealed class HilRoot(ProcedureRegistry procedures)
    : RootCommand("Testbed and calibration suite for reconfigurable holographic surfaces.")
{
    public ProcedureRegistry Procedures => procedures;

    public static ProcedureRegistry ProceduresOf(ParseResult arguments) =>
        ((HilRoot)arguments.RootCommandResult.Command).Procedures;

    /// <summary>Gives a command to each procedure that has none of its own.</summary>
    public HilRoot WithProcedureCommands()
    {
        foreach (var procedure in procedures.Procedures.OfType<SurfaceProcedure>())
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
}

using Hil.Bench.Calibrating;
using Hil.Bench.Flights;
using Hil.Bench.Jobs;
using Hil.Bench.Procedures.Measure;
using Hil.Bench.Procedures.Optimise;
using Hil.Bench.Procedures.Sweep;
using Hil.Core.Input;
using Hil.Drivers;

namespace Hil.Bench.Procedures;

/// <summary>
/// The procedures that a runner, a command line or a service offers. It never changes; adding gives a new one.
/// </summary>
public sealed class ProcedureRegistry
{
    private ProcedureRegistry(IReadOnlyList<Procedure> procedures) => Procedures = procedures;

    /// <summary>The procedures of this release.</summary>
    public static ProcedureRegistry BuiltIn { get; } =
        new([
            new FlightProcedure(),
            new CalibrationProcedure(),
            new CalibrationCheck(),
            new MeasureProcedure(),
            new SweepProcedure(),
            new OptimiseProcedure(),
            new ReferenceProcedure(),
        ]);

    /// <summary>In the order in which they were added.</summary>
    public IReadOnlyList<Procedure> Procedures { get; }

    /// <summary>These and one more.</summary>
    /// <exception cref="InputException">
    /// Its name is taken, or a name of its own or of an option is not allowed.
    /// </exception>
    public ProcedureRegistry With(Procedure procedure)
    {
        var type = procedure.GetType().Name;
        var options = procedure.Options.Select(option => option.Name).ToArray();
        foreach (var name in options.Prepend(procedure.Name))
        {
            RegisteredName.Check(name, type);
        }

        if (Find(procedure.Name) is not null || procedure.Name == ManualControl.ProcedureName)
        {
            throw new InputException($"{type}: there is a procedure {procedure.Name} already; choose another name.");
        }

        if (options.Distinct().Count() < options.Length)
        {
            throw new InputException($"{type}: two of its options have the same name.");
        }

        return new ProcedureRegistry([.. Procedures, procedure]);
    }

    /// <summary>Null when there is none of that name.</summary>
    public Procedure? Find(string name) => Procedures.FirstOrDefault(procedure => procedure.Name == name);

    internal Procedure Get(string name) =>
        Find(name)
        ?? throw new InputException(
            $"There is no procedure {UserText.Quote(name)}; there are "
                + $"{string.Join(", ", Procedures.Select(procedure => procedure.Name))}. "
                + "One of your own needs --plugin."
        );
}

using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Optimising;

/// <summary>The surface, the receiver and the goal of a search on live readings.</summary>
/// <param name="ElementCount">The surface's elements, from 1 to 2,048.</param>
/// <param name="HighestLevel">The search uses levels from 0 to this one, which is 1 for PIN diodes.</param>
public sealed record OptimiserSettings(int ElementCount, int HighestLevel)
{
    private const int MostElements = 2048;
    private const int FewestReadings = 8;
    private const int LargestBudget = 100_000;
    private const int MostPorts = 64;

    // These bring a raised level within 0.5 dB of the best at an SNR of 30 dB. A null needs a finer model.
    private const double ReadingsPerElement = 1.5;
    private const double PowersPerElement = 4;
    private const int ReadingsPerElementForNull = 2;
    private const int PowersPerElementForNull = 5;
    private const int ExtraReadingsForNull = 32;

    // A smaller surface still needs this one's readings for the level curve and the confirmation.
    private const int FewestElementsBudgeted = 16;

    /// <summary>What to look for. Default: <see cref="OptimiserGoal.Raise"/>.</summary>
    public OptimiserGoal Goal { get; init; }

    /// <summary>How many ports each pattern is read on: 1, the default, or from 2 to 64 for a contrast.</summary>
    public int Ports { get; init; } = 1;

    /// <summary>False when only the readings' magnitudes count, as with a power receiver. Default: true.</summary>
    public bool HasPhase { get; init; } = true;

    /// <summary>
    /// The patterns to measure, confirmation included, from 8 to 100,000. Null for the default <see cref="Budget"/>.
    /// </summary>
    public int? MostReadings { get; init; }

    /// <summary>
    /// The seed of the random choices. The same settings and the same readings give the same batches.
    /// </summary>
    public int Seed { get; init; }

    /// <summary>
    /// The nominal surface. It makes noisy readings go further, and is set aside where they contradict it.
    /// </summary>
    public Surface? NominalSurface { get; init; }

    /// <summary>
    /// The patterns that will be measured. Without <see cref="MostReadings"/> that is 1.5 N with phases and 4 N
    /// without, or for a null or a contrast 2 N + 32 and 5 N + 32.
    /// </summary>
    public int Budget => MostReadings ?? (Goal == OptimiserGoal.Raise ? BudgetToRaise : BudgetToNull);

    private int BudgetToRaise =>
        (int)((HasPhase ? ReadingsPerElement : PowersPerElement) * Math.Max(ElementCount, FewestElementsBudgeted));

    private int BudgetToNull =>
        ((HasPhase ? ReadingsPerElementForNull : PowersPerElementForNull) * ElementCount) + ExtraReadingsForNull;

    /// <summary>
    /// Refuses settings that cannot be used, as <see cref="PatternOptimiser.RunAsync"/> does before it measures.
    /// </summary>
    /// <exception cref="InputException">A setting is out of its range.</exception>
    public void Validate()
    {
        Require("elements", ElementCount, 1, MostElements);
        Require("as its highest level", HighestLevel, 1, ushort.MaxValue);
        Require("readings", Budget, FewestReadings, LargestBudget);
        if (!Enum.IsDefined(Goal))
        {
            throw new InputException($"The optimiser's goal is {Goal}; it must be Raise, Null or Contrast.");
        }

        if (Goal == OptimiserGoal.Contrast)
        {
            Require("ports for a contrast", Ports, 2, MostPorts);
        }
        else if (Ports != 1)
        {
            throw new InputException(
                Invariant(
                    $"The optimiser was given {Ports} ports; it raises or nulls 1, and only a contrast takes more."
                )
            );
        }

        if (NominalSurface is { } surface && surface.ElementCount != ElementCount)
        {
            throw new InputException(
                Invariant($"The nominal surface has {surface.ElementCount} elements, ")
                    + Invariant($"and the optimiser was given {ElementCount}.")
            );
        }
    }

    private static void Require(string what, int value, int least, int most)
    {
        if (value < least || value > most)
        {
            throw new InputException(
                Invariant($"The optimiser was given {value} {what}; it takes from {least} to {most}.")
            );
        }
    }
}

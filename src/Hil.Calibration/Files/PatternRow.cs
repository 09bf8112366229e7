using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Files;

/// <summary>One pattern of a file, with whatever else its row gives.</summary>
internal sealed record PatternRow(Pattern Pattern)
{
    public string? Name { get; init; }

    public Direction? Direction { get; init; }

    public Frequency? Frequency { get; init; }

    public Length? Distance { get; init; }
}

namespace Hil.Association.Studies;

/// <summary>One experiment: what a single draw of the hall yields, and how the means over many are shown.</summary>
/// <param name="Measures">One panel each.</param>
internal sealed record Study(
    string Name,
    string Title,
    Quantity X,
    IReadOnlyList<Quantity> Measures,
    Func<Draw, IEnumerable<Sample>> Run
)
{
    public int DefaultDraws { get; init; } = 100;

    public StudyShape Shape { get; init; }
}

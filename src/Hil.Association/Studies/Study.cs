namespace Hil.Association.Studies;

/// <summary>One experiment: what a single draw of the hall yields, and how the means over many are shown.</summary>
/// <param name="Measures">One panel each.</param>
internal sealed record Study(
    string Name,
    string Title,
    StudyAxis X,
    IReadOnlyList<StudyAxis> Measures,
    Func<StudyDraw, IEnumerable<StudySample>> Run
)
{
    public int DefaultDraws { get; init; } = 100;

    public StudyShape Shape { get; init; }
}

namespace Hil.Association.Studies;

/// <summary>How a study's figure is drawn.</summary>
internal enum StudyShape
{
    /// <summary>A few points for each series.</summary>
    Points,

    /// <summary>A dense curve for each series.</summary>
    Curves,

    /// <summary>A cumulative distribution, on a fixed grid that is wider than the data.</summary>
    Distribution,

    /// <summary>The first measure against the second, one point for each series.</summary>
    Scatter,
}
